# SPDX-License-Identifier: GPL-3.0-or-later
# lyonsdiff_differentiator.block.yml explains the labels, the hidden field and the callbacks.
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
  label: ${ lyonsdiff._grc.label('phase', vars()) if 'lyonsdiff' in vars() else 'Filter' }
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
  hide: ${ lyonsdiff._grc.decimation_hide(vars()) if 'lyonsdiff' in vars() else 'none' }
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
# This field holds no value. Its dtype checks the fields above, so it must stay last.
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
    <%def name="flag(text)">${text if text in ('True', 'False') else 'bool(%s)' % text}</%def>\
    lyonsdiff.phase_differentiator_cf(
        ${gain if scale_by == 'gain' else '(%s) / (2 * math.pi * (%s))' % (samp_rate, deviation)},
    % if kind == 'low_noise':
        lyonsdiff.companion.logging_remarks(
            '${id}',
            lyonsdiff.companion.low_noise(
                ${bandwidth_hz}, ${samp_rate}, ${max_error}, ${delay or None},
                decimation=${decimation}),
            ${samp_rate}, ${decimation}),
    % elif kind == 'designed':
        lyonsdiff.design(${bandwidth}, ${max_error}),
    % elif kind == 'custom':
        lyonsdiff.Filter((${taps}), ${filter_gain or None}),
    % elif kind == 'variable':
        lyonsdiff.companion.logging_remarks(
            '${id}', (${expression}), ${samp_rate}, ${decimation}, of_variable=True),
    % else:
        '${kind}',
    % endif
    % if delay not in ('', 'None'):
        delay=${delay},
    % endif
    % if decimation != '1':
        decimation=${decimation},
    % endif
    % if delay_tags != 'True':
        delay_tags=${flag(delay_tags)},
    % endif
    % if engine != 'auto':
        engine='${engine}',
    % endif
    )
  callbacks:
  - >-
    with lyonsdiff.companion.logging_refusals('${id}'):
    self.${id}.set_gain(${gain if context['SCALE_BY'.lower()] == 'gain'
    else '(%s) / (2 * math.pi * (%s))' % (samp_rate, deviation)})
  - |-
    with lyonsdiff.companion.logging_refusals('${id}'): \
    % if kind == 'low_noise':
    lyonsdiff.companion.set_low_noise(
        '${id}', self.${id}, ${bandwidth_hz}, ${samp_rate}, ${max_error},
        ${context['DELAY'.lower()] or None})
    % elif kind == 'designed':
    self.${id}.set_kind(
        lyonsdiff.design(${bandwidth}, ${max_error}))
    % elif kind == 'custom':
    self.${id}.set_kind(
        lyonsdiff.Filter((${taps}), ${filter_gain or None}))
    % elif kind == 'variable':
    lyonsdiff.companion.set_variable(
        '${id}', self.${id}, (${expression}), **{'sample_rate': ${samp_rate}})
    % else:
    self.${id}.set_kind('${kind}')
    % endif
  - >-
    with lyonsdiff.companion.logging_refusals('${id}'):
    lyonsdiff.companion.refuse_changes(self.${id},
    ${context['DECIMATION'.lower()]}, ${context['DELAY'.lower()] or None})

documentation: |-
  Demodulates FM and FSK by differentiating the signal's unwrapped phase. It is linear up to the Nyquist frequency (half the sample rate) on either side of 0 Hz.

  The filters, Decimation, Delay, Delay Tags and Engine are as in the Differentiator block. Here the filter sets only the frequency response to the message, so Bandwidth is the message's. Low noise removes the noise above it. For FSK, choose Low noise with a Bandwidth of half the baud rate. Sample Rate is the input's, also with Decimation.

  The filter comes after the arctangent, so it does not replace a channel filter. Below a carrier-to-noise ratio of about 10 dB at the input, the phase slips and the output is wrong. For a weak or narrow signal, put a Low Pass Filter before this block.

  Before a stereo or RDS decoder, choose Designed, with a Bandwidth of 53e3/samp_rate and a Max Error of 1e-3. samp_rate must be this block's own input rate. Proposed reads the stereo subcarrier several percent high, which costs channel separation. If the decoder raises L-R to make up for the droop of Quadrature Demod, as that of gr-rds does by 5%, remove that correction.

  Input:
  The signal. Its amplitude does not matter, and a frequency offset only adds a constant.

  Output:
  The instantaneous frequency, delayed by the filter's group delay. Tags are delayed with it. When scaled by Deviation, plus and minus the deviation read +1 and -1. When scaled by Gain, it is radians per sample times Gain, as from Quadrature Demod.

file_format: 1
