# What version 1.2.0 added to the promises. Add a folder for a later release; change nothing here.
signatures:
  design_low_noise: [POSITIONAL_OR_KEYWORD bandwidth, POSITIONAL_OR_KEYWORD max_error=0.01, KEYWORD_ONLY
      max_delay=None, KEYWORD_ONLY stopband=None, KEYWORD_ONLY attenuation=60, KEYWORD_ONLY shift_only=False,
    KEYWORD_ONLY decimation=1]
  differentiate: [POSITIONAL_OR_KEYWORD x, POSITIONAL_OR_KEYWORD dt=1.0, POSITIONAL_OR_KEYWORD kind='proposed',
    KEYWORD_ONLY axis=-1, KEYWORD_ONLY normalize=True, KEYWORD_ONLY period=None, KEYWORD_ONLY edges='auto',
    KEYWORD_ONLY decimation=1]
  differentiator_cc: [POSITIONAL_OR_KEYWORD kind='proposed', POSITIONAL_OR_KEYWORD dt=1.0, POSITIONAL_OR_KEYWORD
      shift_only=False, KEYWORD_ONLY normalize=True, KEYWORD_ONLY vlen=1, KEYWORD_ONLY initial='zeros',
    KEYWORD_ONLY rounding='truncate', KEYWORD_ONLY frac_bits=15, KEYWORD_ONLY rate_tag='', KEYWORD_ONLY
      rate_scale=1.0, KEYWORD_ONLY delay=None, KEYWORD_ONLY decimation=1, KEYWORD_ONLY engine='auto']
  differentiator_ff: [POSITIONAL_OR_KEYWORD kind='proposed', POSITIONAL_OR_KEYWORD dt=1.0, POSITIONAL_OR_KEYWORD
      shift_only=False, KEYWORD_ONLY normalize=True, KEYWORD_ONLY vlen=1, KEYWORD_ONLY initial='zeros',
    KEYWORD_ONLY rounding='truncate', KEYWORD_ONLY frac_bits=15, KEYWORD_ONLY rate_tag='', KEYWORD_ONLY
      rate_scale=1.0, KEYWORD_ONLY period=None, KEYWORD_ONLY delay=None, KEYWORD_ONLY decimation=1,
    KEYWORD_ONLY engine='auto']
  phase_differentiator_cf: [POSITIONAL_OR_KEYWORD gain=1.0, POSITIONAL_OR_KEYWORD kind='proposed',
    KEYWORD_ONLY delay=None, KEYWORD_ONLY decimation=1, KEYWORD_ONLY engine='auto']
  companion.low_noise: [POSITIONAL_OR_KEYWORD bandwidth, POSITIONAL_OR_KEYWORD sample_rate, POSITIONAL_OR_KEYWORD
      max_error, POSITIONAL_OR_KEYWORD max_delay, POSITIONAL_OR_KEYWORD shift_only=False, POSITIONAL_OR_KEYWORD
      stopband=None, POSITIONAL_OR_KEYWORD attenuation=60, KEYWORD_ONLY decimation=1, KEYWORD_ONLY
      replaces=None]
  companion.logging_remarks: [POSITIONAL_OR_KEYWORD block_id, POSITIONAL_OR_KEYWORD kind, POSITIONAL_OR_KEYWORD
      sample_rate, POSITIONAL_OR_KEYWORD decimation]
methods:
  differentiator_cc:
    decimation: []
  differentiator_ff:
    decimation: []
  differentiator_ii:
    decimation: []
  differentiator_si:
    decimation: []
  differentiator_ss:
    decimation: []
  fm_discriminator_cf:
    decimation: []
  phase_differentiator_cf:
    decimation: []
flags:
  gr_lyonsdiff differentiate: [--output-rate]
  gr_lyonsdiff demodulate: [--center, --output-rate]
  gr_lyonsdiff design: [--decimation]
  examples/fm_demodulate.py: [--center]
low_noise_delays:
- {delay: 9600, bandwidth: 0.00010416666666666667, decimation: 100}
- {delay: 45, bandwidth: 0.0625, decimation: 5}
- {delay: 28, bandwidth: 0.2, decimation: 2}
- {delay: 336, bandwidth: 0.003, decimation: 7}
- {delay: 1130, bandwidth: 0.0031, decimation: 113}
- {delay: 4092, bandwidth: 2.0e-05, decimation: 4}
- {delay: 260, bandwidth: 0.004, decimation: 20, shift_only: true}
- {delay: 2849, bandwidth: 0.0007, decimation: 37, max_error: 0.0001}
- {delay: 2035, bandwidth: 0.0007, decimation: 37, stopband: 0.0021, attenuation: 100}
- {delay: 1501, bandwidth: 0.0007, decimation: 37, max_delay: 1501}
- {delay: 77, bandwidth: 0.013, decimation: 11, max_error: 0.1}
- {delay: 81, bandwidth: 0.037, decimation: 9}
grc:
  lyonsdiff_differentiator:
    parameters:
      decimation: {dtype: real, default: '1'}
    inputs:
    - {label: in, domain: stream, dtype: '${ type }', vlen: '${ vlen }'}
    - {id: dt, domain: message, optional: true}
    outputs:
    - {label: out, domain: stream, dtype: '${ type }', vlen: '${ vlen }'}
    - {label: aligned, domain: stream, dtype: '${ type }', vlen: '${ vlen }', optional: true}
  lyonsdiff_phase_differentiator:
    parameters:
      decimation: {dtype: real, default: '1'}
    inputs:
    - {domain: stream, dtype: complex}
    outputs:
    - {domain: stream, dtype: float}
  lyonsdiff_filter:
    parameters:
      decimation: {dtype: real, default: '1'}
    inputs: []
    outputs: []
