# SPDX-License-Identifier: GPL-3.0-or-later
# lyonsdiff_differentiator.block.yml explains the labels, the hidden field and the callbacks.
id: lyonsdiff_shift_differentiator
label: Shift-Only Differentiator (Integer Derivative)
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
  label: ${ lyonsdiff._grc.label('shift', vars()) if 'lyonsdiff' in vars() else 'Filter' }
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
- id: delay
  label: Delay (samples)
  dtype: raw
  default: None
  hide: ${ 'part' if delay is None else 'none' }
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
  dtype: ${ lyonsdiff._grc.check('shift', vars()) if 'lyonsdiff' in vars() else 'raw' }
  hide: all

inputs:
- {label: in, domain: stream, dtype: '${ type.input }', vlen: '${ vlen }'}

outputs:
- {label: out, domain: stream, dtype: '${ type.output }', vlen: '${ vlen }'}
- {label: aligned, domain: stream, dtype: '${ type.input }', vlen: '${ vlen }', optional: true}

templates:
  imports: from gnuradio import lyonsdiff
  make: |-
    <%def name="flag(text)">${text if text in ('True', 'False') else 'bool(%s)' % text}</%def>\
    lyonsdiff.differentiator_${type}(
    % if kind == 'designed':
        lyonsdiff.design(${bandwidth}, ${max_error}, True),
    % elif kind == 'custom':
        lyonsdiff.Filter((${taps})),
    % elif kind == 'variable':
        lyonsdiff.companion.logging_remarks(
            '${id}', (${expression}), None, None, of_variable=True),
    % else:
        '${kind}',
    % endif
    % if delay not in ('', 'None'):
        delay=${delay},
    % endif
    % if vlen != '1':
        vlen=${vlen},
    % endif
    % if initial != 'zeros':
        initial='${initial}',
    % endif
    % if rounding != 'truncate':
        rounding='${rounding}',
    % endif
    % if delay_tags != 'True':
        delay_tags=${flag(delay_tags)},
    % endif
    % if engine != 'auto':
        engine='${engine}',
    % endif
    )
  callbacks:
  - |-
    with lyonsdiff.companion.logging_refusals('${id}'): \
    % if kind == 'designed':
    self.${id}.set_kind(
        lyonsdiff.design(${bandwidth}, ${max_error}, True))
    % elif kind == 'custom':
    self.${id}.set_kind(
        lyonsdiff.Filter((${taps})))
    % elif kind == 'variable':
    lyonsdiff.companion.set_variable(
        '${id}', self.${id}, (${expression}))
    % else:
    self.${id}.set_kind('${kind}')
    % endif
  - >-
    with lyonsdiff.companion.logging_refusals('${id}'):
    lyonsdiff.companion.refuse_changes(self.${id},
    1, ${context['DELAY'.lower()] or None})

documentation: |-
  Rick Lyons' differentiators on integers, with shifts and additions alone.

  The filters, Delay, Delay Tags, Before the Start and Engine are as in the Differentiator block. Designed finds the fewest adders, and custom taps must be integers over a power of two. For Low noise, use a Derivative Filter variable.

  Truncate rounds down at every shift, which needs the fewest adders. Nearest rounds once, to within half a count.

  Input:
  in: integer samples, or counts. Interleaved 16-bit IQ is Short with a Vector Length of 2.

  Output:
  out: the derivative in raw counts, saturated to the output type, and delayed by the filter's group delay. Tags are delayed with it. For units per second, take the filter from a Derivative Filter variable, say filt, and multiply by samp_rate/(filt).gain.
  aligned: optional. The input, delayed to line up with the output.

file_format: 1
