# SPDX-License-Identifier: GPL-3.0-or-later
# lyonsdiff_differentiator.block.yml explains the labels and the callbacks.
id: lyonsdiff_filter
label: Derivative Filter (Variable)
category: '[Lyons Differentiators]'
flags: [show_id, python, not_dsp, disable_bypass]

parameters:
- id: kind
  label: ${ lyonsdiff._grc.label('variable', vars()) if 'lyonsdiff' in vars() else 'Filter' }
  dtype: enum
  default: proposed
  options: [proposed, reference, central, low_noise, designed]
  option_labels: [Proposed, Reference, Central, Low noise, Designed]
- id: samp_rate
  label: Sample Rate (Hz)
  dtype: real
  default: samp_rate
- id: bandwidth
  label: Bandwidth (Hz)
  dtype: real
  default: '100'
  hide: ${ 'none' if kind in ('low_noise', 'designed') else 'all' }
- id: max_error
  label: Max Error (0.01 = 1%)
  dtype: real
  default: '0.01'
  hide: ${ 'none' if kind in ('low_noise', 'designed') else 'all' }
- id: decimation
  label: Decimation
  dtype: real
  default: '1'
  hide: ${ 'all' if kind != 'low_noise' else 'part' if decimation == 1 else 'none' }
- id: max_delay
  label: Max Delay (samples)
  dtype: raw
  default: None
  hide: ${ 'all' if kind != 'low_noise' else 'part' if max_delay is None else 'none' }
- id: stopband
  label: Stop Band From (Hz)
  dtype: raw
  default: None
  hide: ${ 'all' if kind != 'low_noise' else 'part' if stopband is None else 'none' }
- id: attenuation
  label: Attenuation (dB)
  dtype: real
  default: '60'
  hide: ${ 'all' if kind != 'low_noise' else 'part' if stopband is None else 'none' }
- id: shift_only
  label: Shift-Only
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'all' if kind not in ('low_noise', 'designed') else 'none' if shift_only else 'part' }

value: ${ lyonsdiff._grc.variable(vars()) }

templates:
  imports: from gnuradio import lyonsdiff
  # GRC sorts variables by the words in this text, and would take a keyword for a variable's name.
  # So keywords are passed as **{...}.
  var_make: |-
    self.${id} = ${id} = \
    % if kind == 'low_noise':
    lyonsdiff.companion.low_noise(
        ${bandwidth}, ${samp_rate}, ${max_error}, ${max_delay or None}, bool(${shift_only}),
        ${stopband or None}, ${attenuation}, **{'decimation': ${decimation}})
    % elif kind == 'designed':
    lyonsdiff.companion.designed(${bandwidth}, ${samp_rate}, ${max_error}, bool(${shift_only}))
    % else:
    lyonsdiff.${kind.upper()}
    % endif
    lyonsdiff.companion.guard_setter(self, '${id}')
  # These read the variable through its getter. With its bare name, GRC would make them run again
  # each time that they set it.
  callbacks:
  - |-
    with lyonsdiff.companion.logging_refusals('${id}'): self.set_${id}(
    % if kind == 'low_noise':
        lyonsdiff.companion.low_noise(
            ${bandwidth}, ${samp_rate}, ${max_error}, ${max_delay or None}, bool(${shift_only}),
            ${stopband or None}, ${attenuation}, **{'replaces': self.get_${id}()}))
    % elif kind == 'designed':
        lyonsdiff.companion.designed(${bandwidth}, ${samp_rate}, ${max_error}, bool(${shift_only})))
    % else:
        lyonsdiff.${kind.upper()})
    % endif
  - >-
    with lyonsdiff.companion.logging_refusals('${id}'):
    lyonsdiff.companion.refuse_changes(self.get_${id}(),
    ${context['DECIMATION'.lower()] if kind == 'low_noise' else 1})

documentation: |-
  A filter that any Lyons Differentiators block can use: set that block's Filter to Variable, and its Expression to this ID. The Differentiator block describes the filters.

  With the ID filt, other blocks can use filt.delay (the group delay) and filt.gain. If a slider or a chooser affects the same field, write (filt).delay and (filt).gain, because GRC's callbacks update only that form.

  Sample Rate and Decimation: give those of the blocks that use the filter. Decimation here only designs the filter, so set it on each block as well. A block warns if its sample rate differs, or if its own Decimation is larger and signals would alias. Decimation cannot change while running.
  Stop Band From: where the stopband starts. Use it to remove an interferer, such as mains hum. In the stopband, the response stays Attenuation below the response at Bandwidth. With a Decimation, None means the output's Nyquist frequency (half the output rate).
  Max Delay: None gives about one cycle of the Bandwidth that the flowgraph starts with, or more if the error or the stopband needs it, up to 1023 times the Decimation. For a slider, give the sample rate divided by its lowest bandwidth here, since a block's Delay does not lengthen this filter. In a control loop, give a short one: the default lags 180 degrees at half the Bandwidth.
  Shift-Only: needed for the Shift-Only Differentiator, and for a Differentiator with Shift-Only. With Low noise, also set that block's Rounding to Nearest.

file_format: 1
