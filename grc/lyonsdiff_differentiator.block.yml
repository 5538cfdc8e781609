# SPDX-License-Identifier: GPL-3.0-or-later
# GRC forces three things on our definitions:
# - It draws only a block's fields. So the delay, the passband and any warning are lines in the
#   Filter field's label. vars() holds the fields' values, and lacks lyonsdiff if that is not installed.
# - A failed assert shows no cause. So the last, hidden field does the checks in its dtype.
# - A callback is one statement, which must not raise, and in which GRC puts `self.` before every
#   word that names a variable. So callbacks catch errors with `with`, and use no keyword arguments.
id: lyonsdiff_differentiator
label: Differentiator (Derivative, Slope)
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
  label: ${ lyonsdiff._grc.label('differentiator', vars()) if 'lyonsdiff' in vars() else 'Filter' }
  dtype: enum
  default: proposed
  options: [proposed, reference, central, low_noise, designed, custom, variable]
  option_labels: [Proposed, Reference, Central, Low noise, Designed, Custom taps, Variable]
- id: expression
  label: Expression
  dtype: raw
  default: "'proposed'"
  hide: ${ 'none' if kind == 'variable' else 'all' }
- id: bandwidth_hz
  label: Bandwidth (Hz)
  dtype: real
  default: '100'
  hide: ${ 'none' if kind == 'low_noise' else 'all' }
- id: bandwidth
  label: Bandwidth (of fs)
  dtype: real
  default: '0.25'
  hide: ${ 'none' if kind == 'designed' else 'all' }
- id: max_error
  label: Max Error (0.01 = 1%)
  dtype: real
  default: '0.01'
  hide: ${ 'none' if kind in ('low_noise', 'designed') else 'all' }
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
- id: decimation
  label: ${ lyonsdiff._grc.decimation_label(vars()) if 'lyonsdiff' in vars() else 'Decimation' }
  dtype: real
  default: '1'
  hide: ${ lyonsdiff._grc.decimation_hide(vars()) if 'lyonsdiff' in vars() else 'none' }
- id: period
  label: Wraps Every
  dtype: raw
  default: None
  hide: ${ 'all' if type == 'complex' else 'part' if period is None else 'none' }
- id: delay
  label: Delay (samples)
  dtype: raw
  default: None
  hide: ${ 'part' if delay is None else 'none' }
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
- id: rate_scale
  label: Rate Tag Scale
  category: Advanced
  dtype: real
  default: '1.0'
  hide: ${ 'none' if rate_tag else 'all' }
- id: delay_tags
  label: Delay Tags
  category: Advanced
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'part' if delay_tags else 'none' }
- id: engine
  label: Engine
  category: Advanced
  dtype: enum
  default: auto
  options: [auto, native, python]
  option_labels: [Automatic, Native, Python]
  hide: part
# This field holds no value. Its dtype checks the fields above, so it must stay last.
- id: check
  label: Settings
  dtype: ${ lyonsdiff._grc.check('differentiator', vars()) if 'lyonsdiff' in vars() else 'raw' }
  hide: all

inputs:
- {label: in, domain: stream, dtype: '${ type }', vlen: '${ vlen }'}
- {id: dt, domain: message, optional: true}

outputs:
- {label: out, domain: stream, dtype: '${ type }', vlen: '${ vlen }'}
- {label: aligned, domain: stream, dtype: '${ type }', vlen: '${ vlen }', optional: true}

templates:
  imports: from gnuradio import lyonsdiff
  # Arguments that have their default are left out. GRC takes any value for a Yes/No field, so
  # flag() converts it. The filter must be the one that _grc/menu.py gives the editor.
  make: |-
    <%def name="flag(text)">${text if text in ('True', 'False') else 'bool(%s)' % text}</%def>\
    lyonsdiff.differentiator_${type.suffix}(
    % if kind == 'low_noise':
        lyonsdiff.companion.logging_remarks(
            '${id}',
            lyonsdiff.companion.low_noise(
                ${bandwidth_hz}, 1 / (${dt}), ${max_error}, ${delay or None}, ${flag(shift_only)},
                decimation=${decimation}),
            1 / (${dt}), ${decimation}),
    % elif kind == 'designed':
        lyonsdiff.design(${bandwidth}, ${max_error}, ${flag(shift_only)}),
    % elif kind == 'custom':
        lyonsdiff.Filter((${taps}), ${filter_gain or None}),
    % elif kind == 'variable':
        lyonsdiff.companion.logging_remarks(
            '${id}', (${expression}), 1 / (${dt}), ${decimation}, of_variable=True),
    % else:
        '${kind}',
    % endif
        dt=${dt},
    % if type == 'float' and period not in ('', 'None'):
        period=${period},
    % endif
    % if delay not in ('', 'None'):
        delay=${delay},
    % endif
    % if decimation != '1':
        decimation=${decimation},
    % endif
    % if shift_only != 'False':
        shift_only=${flag(shift_only)},
        rounding='${rounding}',
        frac_bits=${frac_bits},
    % endif
    % if normalize != 'True':
        normalize=${flag(normalize)},
    % endif
    % if vlen != '1':
        vlen=${vlen},
    % endif
    % if initial != 'zeros':
        initial='${initial}',
    % endif
    % if rate_tag != "''":
        rate_tag=${rate_tag},
        rate_scale=${rate_scale},
    % endif
    % if delay_tags != 'True':
        delay_tags=${flag(delay_tags)},
    % endif
    % if engine != 'auto':
        engine='${engine}',
    % endif
    )
  # GRC emits a callback only if it mentions a variable, so the one for a named filter never appears.
  # It also underlines a field as live if its id occurs in the text below. So a field that is fixed
  # while running is read as context['DELAY'.lower()], which does not spell its id.
  # The last callback logs a change to such a field.
  callbacks:
  - >-
    with lyonsdiff.companion.logging_refusals('${id}'):
    self.${id}.set_dt(${dt})
  - |-
    with lyonsdiff.companion.logging_refusals('${id}'): \
    % if kind == 'low_noise':
    lyonsdiff.companion.set_low_noise(
        '${id}', self.${id}, ${bandwidth_hz}, 1 / (${dt}), ${max_error},
        ${context['DELAY'.lower()] or None}, bool(${context['SHIFT_ONLY'.lower()]}))
    % elif kind == 'designed':
    self.${id}.set_kind(
        lyonsdiff.design(${bandwidth}, ${max_error}, bool(${context['SHIFT_ONLY'.lower()]})))
    % elif kind == 'custom':
    self.${id}.set_kind(
        lyonsdiff.Filter((${taps}), ${filter_gain or None}))
    % elif kind == 'variable':
    lyonsdiff.companion.set_variable(
        '${id}', self.${id}, (${expression}))
    % else:
    self.${id}.set_kind('${kind}')
    % endif
  - >-
    with lyonsdiff.companion.logging_refusals('${id}'):
    lyonsdiff.companion.refuse_changes(self.${id},
    ${context['DECIMATION'.lower()]}, ${context['DELAY'.lower()] or None})

documentation: |-
  The derivative of a stream, in input units per second.

  The top of the block shows its group delay, the passband in which it is accurate, and any warning. GRC's Qt front end has no room for those lines.

  For a slow, noisy signal, choose Low noise and give the signal's bandwidth. If that is under a thousandth of the sample rate, give the Delay that the block names too. In a control loop, give a short Delay: it is a phase lag of 360 f Delay / fs degrees, and the default lags 180 degrees at half the Bandwidth.

  For a fast, clean signal, choose one of Rick Lyons' filters (fs is the sample rate):
  Proposed: delay 2, gain 19/16. Within 10% up to 0.307 fs. Reads up to 9% high, at 0.18 fs.
  Reference: delay 3, gain 13/8. Within 10% up to 0.228 fs.
  Central: delay 1, gain 1. Within 10% up to 0.125 fs.

  Designed: the shortest filter that stays within Max Error up to Bandwidth.
  Custom taps: they must be antisymmetric and odd in number. With a gain of None, a ramp's slope is exact.
  Variable: the Expression is a Derivative Filter variable, a list of taps, or a name such as 'central' from a chooser.

  Decimation: computes only every Nth output. Low noise then attenuates signals above the output's Nyquist frequency (half the output rate) by 60 dB. With the other filters, signals above it alias. dt, Delay and Bandwidth still refer to the input. The block shows the dt that a Differentiator after it needs. Decimation cannot change while running.
  Wraps Every: the period of an angle or a counter, such as 360.
  Delay: the group delay, or None for the filter's own. Low noise uses all of it to reduce the noise. It cannot change while running. dt and the filter follow sliders, but a new filter that needs more delay is logged and ignored. Give 3 to switch among Lyons' three.
  Shift-Only: gives what multiplier-free hardware would, bit for bit, on input that is rounded to Fraction Bits. Rounding either truncates at every shift, or rounds once to the nearest count.
  Normalize Gain: No leaves the filter's gain in the output.
  Before the Start: holding the first sample avoids the start-up spike that an offset causes.
  Delay Tags: No leaves tags where GNU Radio's own FIR filter does, so that a packet's length tag stays on its first item.
  Rate Tag: a key, such as rx_rate, whose tags set dt. Give dt too, since it holds until the first tag arrives. A resampler does not correct their value, so after decimating by 10, set Rate Tag Scale to 1/10. A tag or a dt message does not change the taps, so a filter that was made in Hz logs a warning if the block stays at another rate.
  Engine: the native one is faster, and the Python one needs no compiler.

  Input:
  in: the signal. Each element of a vector is a separate signal.
  dt: optional messages that set dt, as a number or a (key . number) pair.

  Output:
  out: the derivative, delayed by the group delay. Tags are delayed with it.
  aligned: optional. The input, delayed to line up with the derivative.

file_format: 1
