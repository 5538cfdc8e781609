# SPDX-License-Identifier: GPL-3.0-or-later
id: lyonsdiff_phase_differentiator
label: FM Demod (Phase Differentiator)
category: '[Lyons Differentiators]'
flags: [python]

parameters:
- id: scale_by
  label: Scale By
  dtype: enum
  default: deviation
  options: [deviation, gain]
  option_labels: [Deviation, Gain]
  hide: part
- id: samp_rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: deviation
  label: Deviation (Hz)
  dtype: real
  default: '1000'
  hide: ${ 'none' if scale_by == 'deviation' else 'all' }
- id: gain
  label: Gain
  dtype: real
  default: '1.0'
  hide: ${ 'none' if scale_by == 'gain' else 'all' }
- id: kind
  label: ${ lyonsdiff._grc.label(vars()) if 'lyonsdiff' in vars() else 'Filter' }
  dtype: enum
  default: proposed
  options: [proposed, reference, central, low_noise, designed, custom, variable]
  option_labels: [Proposed, Reference, Central, Low noise, Designed, Custom taps, Variable]
  option_attributes:
    code:
    - "'proposed'"
    - "'reference'"
    - "'central'"
    - >-
      lyonsdiff.companion.low_noise({bandwidth_hz}, {samp_rate}, {max_error}, {max_delay},
      **{{'decimation': {decimation}, 'replaces': {replaces}}})
    - lyonsdiff.design({bandwidth}, {max_error})
    - lyonsdiff.Filter(({taps}), {filter_gain})
    - ({expression})
- id: expression
  label: Expression
  dtype: raw
  default: "'proposed'"
  hide: ${ 'none' if kind == 'variable' else 'all' }
- id: bandwidth_hz
  label: Bandwidth (Hz)
  dtype: real
  default: '3000'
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
- id: decimation
  label: ${ lyonsdiff._grc.decimation_label(vars()) if 'lyonsdiff' in vars() else 'Decimation' }
  dtype: real
  default: '1'
  hide: ${ 'part' if decimation == 1 else 'none' }
- id: delay
  label: Delay (samples)
  dtype: raw
  default: None
  hide: ${ 'part' if delay is None else 'none' }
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
# Stays last. It holds nothing: its dtype expression checks the fields above.
- id: check
  label: Settings
  dtype: ${ lyonsdiff._grc.check('phase', vars()) if 'lyonsdiff' in vars() else 'raw' }
  hide: all

inputs:
- {domain: stream, dtype: complex}

outputs:
- {domain: stream, dtype: float}

templates:
  imports: |-
    import math
    from gnuradio import lyonsdiff
  make: |-
    lyonsdiff.phase_differentiator_cf(
        ${gain if scale_by == 'gain' else '(%s) / (2 * math.pi * (%s))' % (samp_rate, deviation)},
    % if kind in ('low_noise', 'variable'):
        lyonsdiff.companion.logging_remarks(
            '${id}', ${kind.code.format(max_delay=delay or None, replaces=None, **context.kwargs)},
            ${samp_rate}, ${decimation}, of_variable=${kind == 'variable'}),
    % else:
        ${kind.code.format(max_delay=delay or None, replaces=None, **context.kwargs)},
    % endif
        delay=${delay or None},
        decimation=${decimation},
        delay_tags=bool(${delay_tags}),
        engine='${engine}')
  callbacks:
  - >-
    with lyonsdiff.companion.logging_refusals('${id}'):
    self.${id}.set_gain(${gain if scale_by == 'gain' else '(%s) / (2 * math.pi * (%s))' % (samp_rate, deviation)})
  - >-
    with lyonsdiff.companion.logging_refusals('${id}', **{'is_block': True}):
    self.${id}.set_kind(lyonsdiff.companion.logging_remarks('${id}',
    ${kind.code.format(max_delay=delay or None, replaces='self.' + id, **context.kwargs)},
    None, self.${id}.decimation(), **{'of_variable': ${kind == 'variable'}, 'running': True}))
  - >-
    with lyonsdiff.companion.logging_refusals('${id}'):
    lyonsdiff.companion.refuse_changes(self.${id}, ${decimation}, ${delay or None})

documentation: |-
  Demodulates FM and FSK by differentiating the signal's unwrapped phase. It is linear up to half the sample rate on either side of 0 Hz.

  The filters, Decimation, Delay, Delay Tags and Engine are as in the Differentiator block. Here the filter shapes only the response to the message, so a bandwidth is the message's. Low noise removes the noise above it. Sample Rate is the input's, also with Decimation.

  Input:
  The signal. Its amplitude does not matter, and a frequency offset only adds a constant.

  Output:
  Instantaneous frequency, late by the delay. Tags move with it. Scaled by Deviation, plus and minus the deviation read +1 and -1. Scaled by Gain, it is radians per sample times Gain, as from Quadrature Demod.

file_format: 1
