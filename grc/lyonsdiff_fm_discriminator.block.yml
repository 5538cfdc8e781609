# SPDX-License-Identifier: GPL-3.0-or-later
id: lyonsdiff_fm_discriminator
label: FM Discriminator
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
  hide: ${ 'none' if scale_by == 'deviation' else 'all' }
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
- id: engine
  label: Engine
  category: Advanced
  dtype: enum
  default: auto
  options: [auto, native, python]
  option_labels: [Automatic, Native, Python]
  hide: part

inputs:
- {domain: stream, dtype: complex}

outputs:
- {domain: stream, dtype: float}

asserts:
- ${ scale_by != 'deviation' or 0 < deviation <= samp_rate / 2 < 1e38 * deviation }
- ${ scale_by != 'gain' or abs(gain) <= 1e38 }
- ${ kind != 'designed' or 0 < bandwidth < 0.5 }
- ${ kind != 'designed' or 0 < max_error < 1 }
- >-
  ${ kind != 'designed' or lyonsdiff.design(bandwidth, max_error)
  # needs SciPy and a request that can be met: try gr_lyonsdiff design }
- >-
  ${ kind != 'custom' or lyonsdiff.Filter(taps, filter_gain)
  # needs 3 to 255 antisymmetric taps, odd in number, with a positive gain }
- >-
  ${ kind != 'custom' or lyonsdiff.fm_discriminator_cf(1, lyonsdiff.Filter(taps, filter_gain))
  # needs a gain within a factor of a million of the taps }

templates:
  imports: |-
    import math
    from gnuradio import lyonsdiff
  make: |-
    lyonsdiff.fm_discriminator_cf(
        ${gain if scale_by == 'gain' else '(%s) / (2 * math.pi * (%s))' % (samp_rate, deviation)},
    % if kind == 'designed':
        lyonsdiff.design(${bandwidth}, ${max_error}),
    % elif kind == 'custom':
        lyonsdiff.Filter((${taps}), ${filter_gain}),
    % else:
        '${kind}',
    % endif
        engine='${engine}')
  callbacks:
  - set_gain(${gain if scale_by == 'gain' else '(%s) / (2 * math.pi * (%s))' % (samp_rate, deviation)})

documentation: |-
  FM and FSK demodulation with no arctangent and a whole-sample delay, by Rick Lyons' filters. Quadrature Demod distorts less: keep it for audio quality or wide deviation, or choose a Designed filter here.

  Filters, with their delay in samples and their error (fs is the sample rate):
  Proposed: 2. Reads up to 9% high, at 0.18 fs. Within 10% up to 0.307 fs.
  Reference: 3. Within 10% up to 0.228 fs.
  Central: 1. Within 10% up to 0.125 fs.
  Designed: the shortest filter that stays within Max Error up to Bandwidth.
  Custom taps: antisymmetric and odd in number. A gain of None makes a slow tone read true.

  Input:
  The signal, centred on 0 Hz. Its amplitude does not matter.

  Output:
  Instantaneous frequency, late by the filter's delay. Tags move with it. Scaled by Deviation, plus and minus the deviation read +1 and -1. Scaled by Gain, it is radians per sample times Gain, as from Quadrature Demod. The scale can change while running.

file_format: 1
