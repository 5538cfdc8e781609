# SPDX-License-Identifier: GPL-3.0-or-later
id: lyonsdiff_differentiator
label: Differentiator
category: '[Lyons Differentiators]'
flags: [python]

parameters:
- id: type
  label: Type
  dtype: enum
  default: float
  options: [float, complex]
  option_labels: [Float, Complex]
  option_attributes:
    suffix: [ff, cc]
  hide: part
- id: kind
  label: Filter
  dtype: enum
  default: proposed
  options: [proposed, reference, central, designed, custom]
  option_labels: [Proposed, Reference, Central, Designed, Custom taps]
- id: bandwidth
  label: Bandwidth (of fs)
  dtype: real
  default: '0.25'
  hide: ${ 'none' if kind == 'designed' else 'all' }
- id: max_error
  label: Max Error (0.01 = 1%)
  dtype: real
  default: '0.01'
  hide: ${ 'none' if kind == 'designed' else 'all' }
- id: taps
  label: Taps
  dtype: real_vector
  default: '[-1/8, 1, 0, -1, 1/8]'
  hide: ${ 'none' if kind == 'custom' else 'all' }
- id: filter_gain
  label: Gain of the Taps
  dtype: raw
  default: None
  hide: ${ 'part' if kind == 'custom' else 'all' }
- id: dt
  label: dt (s)
  dtype: real
  default: 1/samp_rate
- id: shift_only
  label: Shift-Only
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if shift_only else 'part' }
- id: rounding
  label: Rounding
  dtype: enum
  default: truncate
  options: [truncate, nearest]
  option_labels: [Truncate, Nearest]
  hide: ${ 'none' if shift_only else 'all' }
- id: frac_bits
  label: Fraction Bits
  dtype: int
  default: '15'
  hide: ${ 'none' if shift_only else 'all' }
- id: initial
  label: Before the Start
  dtype: enum
  default: zeros
  options: [zeros, hold]
  option_labels: [Zeros, Hold first sample]
  hide: ${ 'part' if initial == 'zeros' else 'none' }
- id: vlen
  label: Vector Length
  dtype: int
  default: '1'
  hide: ${ 'part' if vlen == 1 else 'none' }
- id: normalize
  label: Normalize Gain
  category: Advanced
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'part' if normalize else 'none' }
- id: rate_tag
  label: Rate Tag
  category: Advanced
  dtype: string
  default: ''
  hide: ${ 'none' if rate_tag else 'part' }
- id: engine
  label: Engine
  category: Advanced
  dtype: enum
  default: auto
  options: [auto, native, python]
  option_labels: [Automatic, Native, Python]
  hide: part

inputs:
- {label: in, domain: stream, dtype: '${ type }', vlen: '${ vlen }'}
- {id: dt, domain: message, optional: true}

outputs:
- {label: out, domain: stream, dtype: '${ type }', vlen: '${ vlen }'}
- {label: aligned, domain: stream, dtype: '${ type }', vlen: '${ vlen }', optional: true}

asserts:
- ${ 1e-37 <= dt <= 1e37 }
- ${ 1 <= vlen <= 65536 }
- ${ 0 <= frac_bits <= 32 }
- ${ kind != 'designed' or 0 < bandwidth < 0.5 }
- ${ kind != 'designed' or 0 < max_error < 1 }
- >-
  ${ kind != 'designed' or lyonsdiff.design(bandwidth, max_error, shift_only)
  # needs SciPy and a request that can be met: try gr_lyonsdiff design }
- >-
  ${ kind != 'custom' or lyonsdiff.Filter(taps, filter_gain)
  # needs 3 to 255 antisymmetric taps, odd in number, with a positive gain }
- >-
  ${ kind != 'custom' or not shift_only or lyonsdiff.Filter(taps).adders
  # needs taps that are integers over a power of two: or choose Designed }
- >-
  ${ kind != 'custom' or lyonsdiff.differentiator_ff(lyonsdiff.Filter(taps, filter_gain), dt,
  normalize=normalize) # needs 1 / (gain * dt) to fit a float }

templates:
  imports: from gnuradio import lyonsdiff
  make: |-
    lyonsdiff.differentiator_${type.suffix}(
    % if kind == 'designed':
        lyonsdiff.design(${bandwidth}, ${max_error}, shift_only=${shift_only}),
    % elif kind == 'custom':
        lyonsdiff.Filter((${taps}), ${filter_gain}),
    % else:
        '${kind}',
    % endif
        dt=${dt},
        shift_only=${shift_only},
        rounding='${rounding}',
        frac_bits=${frac_bits},
        normalize=${normalize},
        vlen=${vlen},
        initial='${initial}',
        rate_tag=${rate_tag},
        engine='${engine}')
  callbacks:
  - set_dt(${dt})

documentation: |-
  The derivative of a stream, in input units per second, by Rick Lyons' filters.

  Filters, with their delay in samples and their error (fs is the sample rate):
  Proposed: 2. Reads up to 9% high, at 0.18 fs. Within 10% up to 0.307 fs.
  Reference: 3. Within 10% up to 0.228 fs.
  Central: 1. Within 10% up to 0.125 fs.
  Designed: the cheapest filter that stays within Max Error up to Bandwidth.
  Custom taps: antisymmetric and odd in number. A gain of None makes a ramp read true.

  Shift-Only shows what multiplier-free hardware would give, bit for bit, on input rounded to Fraction Bits. Holding the first sample avoids the start-up spike that an offset causes. A Rate Tag key, such as rx_rate, lets tags set dt. Only dt can change while running.

  Input:
  in: the signal. Each element of a vector is its own signal.
  dt: optional messages that set dt, as a number or a (key . number) pair.

  Output:
  out: the derivative, late by the filter's delay. Tags move with it.
  aligned: optional. The input, in step with the derivative.

file_format: 1
