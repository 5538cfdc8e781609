# What version 1.3.0 added to the promises. Add a folder for a later release; change nothing here.
signatures:
  differentiator_cc: [POSITIONAL_OR_KEYWORD kind='proposed', POSITIONAL_OR_KEYWORD dt=1.0, POSITIONAL_OR_KEYWORD
      shift_only=False, KEYWORD_ONLY normalize=True, KEYWORD_ONLY vlen=1, KEYWORD_ONLY initial='zeros',
    KEYWORD_ONLY rounding='truncate', KEYWORD_ONLY frac_bits=15, KEYWORD_ONLY rate_tag='', KEYWORD_ONLY
      rate_scale=1.0, KEYWORD_ONLY delay=None, KEYWORD_ONLY decimation=1, KEYWORD_ONLY delay_tags=True,
    KEYWORD_ONLY engine='auto']
  differentiator_ff: [POSITIONAL_OR_KEYWORD kind='proposed', POSITIONAL_OR_KEYWORD dt=1.0, POSITIONAL_OR_KEYWORD
      shift_only=False, KEYWORD_ONLY normalize=True, KEYWORD_ONLY vlen=1, KEYWORD_ONLY initial='zeros',
    KEYWORD_ONLY rounding='truncate', KEYWORD_ONLY frac_bits=15, KEYWORD_ONLY rate_tag='', KEYWORD_ONLY
      rate_scale=1.0, KEYWORD_ONLY period=None, KEYWORD_ONLY delay=None, KEYWORD_ONLY decimation=1, KEYWORD_ONLY
      delay_tags=True, KEYWORD_ONLY engine='auto']
  differentiator_ii: [POSITIONAL_OR_KEYWORD kind='proposed', KEYWORD_ONLY vlen=1, KEYWORD_ONLY initial='zeros',
    KEYWORD_ONLY rounding='truncate', KEYWORD_ONLY delay=None, KEYWORD_ONLY delay_tags=True, KEYWORD_ONLY
      engine='auto']
  differentiator_si: [POSITIONAL_OR_KEYWORD kind='proposed', KEYWORD_ONLY vlen=1, KEYWORD_ONLY initial='zeros',
    KEYWORD_ONLY rounding='truncate', KEYWORD_ONLY delay=None, KEYWORD_ONLY delay_tags=True, KEYWORD_ONLY
      engine='auto']
  differentiator_ss: [POSITIONAL_OR_KEYWORD kind='proposed', KEYWORD_ONLY vlen=1, KEYWORD_ONLY initial='zeros',
    KEYWORD_ONLY rounding='truncate', KEYWORD_ONLY delay=None, KEYWORD_ONLY delay_tags=True, KEYWORD_ONLY
      engine='auto']
  fm_discriminator_cf: [POSITIONAL_OR_KEYWORD gain=1.0, POSITIONAL_OR_KEYWORD kind='proposed', KEYWORD_ONLY
      delay=None, KEYWORD_ONLY delay_tags=True, KEYWORD_ONLY engine='auto']
  phase_differentiator_cf: [POSITIONAL_OR_KEYWORD gain=1.0, POSITIONAL_OR_KEYWORD kind='proposed', KEYWORD_ONLY
      delay=None, KEYWORD_ONLY decimation=1, KEYWORD_ONLY delay_tags=True, KEYWORD_ONLY engine='auto']
  companion.logging_refusals: [POSITIONAL_OR_KEYWORD block_id, KEYWORD_ONLY is_block=False]
  companion.logging_remarks: [POSITIONAL_OR_KEYWORD block_id, POSITIONAL_OR_KEYWORD kind, POSITIONAL_OR_KEYWORD
      sample_rate, POSITIONAL_OR_KEYWORD decimation, KEYWORD_ONLY of_variable=False, KEYWORD_ONLY running=False]
  companion.refuse_changes: [POSITIONAL_OR_KEYWORD running, POSITIONAL_OR_KEYWORD decimation, POSITIONAL_OR_KEYWORD
      delay=None]
  companion.low_noise: [POSITIONAL_OR_KEYWORD bandwidth, POSITIONAL_OR_KEYWORD sample_rate, POSITIONAL_OR_KEYWORD
      max_error, POSITIONAL_OR_KEYWORD max_delay, POSITIONAL_OR_KEYWORD shift_only=False, POSITIONAL_OR_KEYWORD
      stopband=None, POSITIONAL_OR_KEYWORD attenuation=60, KEYWORD_ONLY decimation=1, KEYWORD_ONLY replaces=None]
  companion.designed: [POSITIONAL_OR_KEYWORD bandwidth, POSITIONAL_OR_KEYWORD sample_rate, POSITIONAL_OR_KEYWORD
      max_error, POSITIONAL_OR_KEYWORD shift_only]
low_noise_delays:
- {delay: 9600, noise_gain: 1.2913e-05, bandwidth: 0.00014583333333333335, decimation: 100, max_delay: 9600}
- {delay: 48000, noise_gain: 1.0394e-06, bandwidth: 2.7083333333333335e-05, decimation: 100, max_delay: 48000}
- {delay: 4801, noise_gain: 3.9669e-05, bandwidth: 0.00031, max_delay: 4801}
- {delay: 1272, noise_gain: 0.00047465, bandwidth: 0.0017, decimation: 53, stopband: 0.0041, attenuation: 93}
- {delay: 2581, noise_gain: 0.00030326, bandwidth: 0.0011, max_error: 3.0e-06, decimation: 29}
grc:
  lyonsdiff_differentiator:
    inputs:
    - {label: in, domain: stream, dtype: '${ type }', vlen: '${ vlen }'}
    - {id: dt, domain: message, optional: true}
    outputs:
    - {label: out, domain: stream, dtype: '${ type }', vlen: '${ vlen }'}
    - {label: aligned, domain: stream, dtype: '${ type }', vlen: '${ vlen }', optional: true}
    parameters:
      delay_tags:
        dtype: bool
        default: 'True'
        options: ['True', 'False']
  lyonsdiff_shift_differentiator:
    inputs:
    - {label: in, domain: stream, dtype: '${ type.input }', vlen: '${ vlen }'}
    outputs:
    - {label: out, domain: stream, dtype: '${ type.output }', vlen: '${ vlen }'}
    - {label: aligned, domain: stream, dtype: '${ type.input }', vlen: '${ vlen }', optional: true}
    parameters:
      delay_tags:
        dtype: bool
        default: 'True'
        options: ['True', 'False']
  lyonsdiff_fm_discriminator:
    inputs:
    - {domain: stream, dtype: complex}
    outputs:
    - {domain: stream, dtype: float}
    parameters:
      delay_tags:
        dtype: bool
        default: 'True'
        options: ['True', 'False']
  lyonsdiff_phase_differentiator:
    inputs:
    - {domain: stream, dtype: complex}
    outputs:
    - {domain: stream, dtype: float}
    parameters:
      delay_tags:
        dtype: bool
        default: 'True'
        options: ['True', 'False']
