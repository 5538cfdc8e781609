# SPDX-License-Identifier: GPL-3.0-or-later
id: lyonsdiff_shift_differentiator
label: Shift-Only Differentiator
category: '[Lyons Differentiators]'
flags: [python]

parameters:
- id: type
  label: Type
  dtype: enum
  default: ss
  options: [ss, si, ii]
  option_labels: [Short->Short, Short->Int, Int->Int]
  option_attributes:
    input: [short, short, int]
    output: [short, int, int]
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
- id: rounding
  label: Rounding
  dtype: enum
  default: truncate
  options: [truncate, nearest]
  option_labels: [Truncate, Nearest]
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
- id: engine
  label: Engine
  category: Advanced
  dtype: enum
  default: auto
  options: [auto, native, python]
  option_labels: [Automatic, Native, Python]
  hide: part

inputs:
- {label: in, domain: stream, dtype: '${ type.input }', vlen: '${ vlen }'}

outputs:
- {label: out, domain: stream, dtype: '${ type.output }', vlen: '${ vlen }'}
- {label: aligned, domain: stream, dtype: '${ type.input }', vlen: '${ vlen }', optional: true}

asserts:
- ${ 1 <= vlen <= 65536 }
- ${ kind != 'designed' or 0 < bandwidth < 0.5 }
- ${ kind != 'designed' or 0 < max_error < 1 }
- >-
  ${ kind != 'designed' or lyonsdiff.design(bandwidth, max_error, True)
  # needs SciPy and a request that can be met: try gr_lyonsdiff design }
- >-
  ${ kind != 'custom' or lyonsdiff.Filter(taps)
  # needs 3 to 255 antisymmetric taps, odd in number, with a positive gain }
- >-
  ${ kind != 'custom' or lyonsdiff.Filter(taps).adders
  # needs taps that are integers over a power of two: or choose Designed }

templates:
  imports: from gnuradio import lyonsdiff
  make: |-
    lyonsdiff.differentiator_${type}(
    % if kind == 'designed':
        lyonsdiff.design(${bandwidth}, ${max_error}, shift_only=True),
    % elif kind == 'custom':
        lyonsdiff.Filter((${taps})),
    % else:
        '${kind}',
    % endif
        vlen=${vlen},
        initial='${initial}',
        rounding='${rounding}',
        engine='${engine}')

documentation: |-
  Rick Lyons' differentiators on integers, with shifts and additions alone.

  Filters, with their delay in samples and their error (fs is the sample rate):
  Proposed: 2. Reads up to 9% high, at 0.18 fs. Within 10% up to 0.307 fs.
  Reference: 3. Within 10% up to 0.228 fs.
  Central: 1. Within 10% up to 0.125 fs.
  Designed: the fewest adders found that stay within Max Error up to Bandwidth.
  Custom taps: antisymmetric, odd in number, and integers over a power of two.

  Truncate floors every shift, as the cheapest hardware does. Nearest rounds once, to within half a count.

  Input:
  in: counts. Interleaved 16-bit IQ is Short with a Vector Length of 2.

  Output:
  out: raw counts that saturate, late by the filter's delay. Tags move with them. For units per second, divide by gain * dt. The gains are 19/16, 13/8 and 1; "gr_lyonsdiff design --shift-only" prints a designed filter's.
  aligned: optional. The input, in step with the output.

file_format: 1
