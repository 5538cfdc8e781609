# SPDX-License-Identifier: GPL-3.0-or-later
# lyonsdiff_differentiator.block.yml explains the labels, the hidden field and the callbacks.
id: lyonsdiff_fm_discriminator
label: FM Discriminator (Classic)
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
  label: ${ lyonsdiff._grc.label('discriminator', vars()) if 'lyonsdiff' in vars() else 'Filter' }
  dtype: enum
  default: proposed
  options: [proposed, reference, central, designed, custom, variable]
  option_labels: [Proposed, Reference, Central, Designed, Custom taps, Variable]
- id: expression
  label: Expression
  dtype: raw
  default: "'proposed'"
  hide: ${ 'none' if kind == 'variable' else 'all' }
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
  dtype: ${ lyonsdiff._grc.check('discriminator', vars()) if 'lyonsdiff' in vars() else 'raw' }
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
    lyonsdiff.fm_discriminator_cf(
        ${gain if scale_by == 'gain' else '(%s) / (2 * math.pi * (%s))' % (samp_rate, deviation)},
    % if kind == 'designed':
        lyonsdiff.design(${bandwidth}, ${max_error}),
    % elif kind == 'custom':
        lyonsdiff.Filter((${taps}), ${filter_gain or None}),
    % elif kind == 'variable':
        lyonsdiff.companion.logging_remarks(
            '${id}', (${expression}), ${samp_rate}, None, of_variable=True),
    % else:
        '${kind}',
    % endif
    % if delay not in ('', 'None'):
        delay=${delay},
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
    % if kind == 'designed':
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
    1, ${context['DELAY'.lower()] or None})

documentation: |-
  The classic FM discriminator, with no arctangent. To demodulate FM or FSK, use FM Demod (Phase Differentiator) instead: it does not distort.

  Here the filter's error becomes distortion. Beyond the peak of the filter's magnitude response, the block inverts: a higher frequency reads lower. The peak is near 0.3 of the sample rate for Proposed, and at 0.25 for Reference and Central. The filters, Delay, Delay Tags and Engine are as in the Differentiator block. For Low noise, use a Derivative Filter variable. It does not replace a channel filter: the input needs a carrier-to-noise ratio of about 10 dB.

  Input:
  The signal, centred on 0 Hz. Its amplitude does not matter.

  Output:
  The instantaneous frequency, scaled as in FM Demod (Phase Differentiator), and delayed by the filter's group delay. Tags are delayed with it.

file_format: 1
