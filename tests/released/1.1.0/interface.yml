# What version 1.1.0 promised. Add a folder for a later release; change nothing here.
names: [CENTRAL, PROPOSED, REFERENCE, Filter, companion, design, design_low_noise, differentiate,
  differentiator_cc, differentiator_ff, differentiator_ii, differentiator_si, differentiator_ss, fm_discriminator_cf,
  phase_differentiator_cf]
signatures:
  design_low_noise: [POSITIONAL_OR_KEYWORD bandwidth, POSITIONAL_OR_KEYWORD max_error=0.01, KEYWORD_ONLY
      max_delay=None, KEYWORD_ONLY stopband=None, KEYWORD_ONLY attenuation=60, KEYWORD_ONLY shift_only=False]
  differentiate: [POSITIONAL_OR_KEYWORD x, POSITIONAL_OR_KEYWORD dt=1.0, POSITIONAL_OR_KEYWORD kind='proposed',
    KEYWORD_ONLY axis=-1, KEYWORD_ONLY normalize=True, KEYWORD_ONLY period=None, KEYWORD_ONLY edges='auto']
  differentiator_cc: [POSITIONAL_OR_KEYWORD kind='proposed', POSITIONAL_OR_KEYWORD dt=1.0, POSITIONAL_OR_KEYWORD
      shift_only=False, KEYWORD_ONLY normalize=True, KEYWORD_ONLY vlen=1, KEYWORD_ONLY initial='zeros',
    KEYWORD_ONLY rounding='truncate', KEYWORD_ONLY frac_bits=15, KEYWORD_ONLY rate_tag='', KEYWORD_ONLY
      rate_scale=1.0, KEYWORD_ONLY delay=None, KEYWORD_ONLY engine='auto']
  differentiator_ff: [POSITIONAL_OR_KEYWORD kind='proposed', POSITIONAL_OR_KEYWORD dt=1.0, POSITIONAL_OR_KEYWORD
      shift_only=False, KEYWORD_ONLY normalize=True, KEYWORD_ONLY vlen=1, KEYWORD_ONLY initial='zeros',
    KEYWORD_ONLY rounding='truncate', KEYWORD_ONLY frac_bits=15, KEYWORD_ONLY rate_tag='', KEYWORD_ONLY
      rate_scale=1.0, KEYWORD_ONLY period=None, KEYWORD_ONLY delay=None, KEYWORD_ONLY engine='auto']
  differentiator_ii: [POSITIONAL_OR_KEYWORD kind='proposed', KEYWORD_ONLY vlen=1, KEYWORD_ONLY initial='zeros',
    KEYWORD_ONLY rounding='truncate', KEYWORD_ONLY delay=None, KEYWORD_ONLY engine='auto']
  differentiator_si: [POSITIONAL_OR_KEYWORD kind='proposed', KEYWORD_ONLY vlen=1, KEYWORD_ONLY initial='zeros',
    KEYWORD_ONLY rounding='truncate', KEYWORD_ONLY delay=None, KEYWORD_ONLY engine='auto']
  differentiator_ss: [POSITIONAL_OR_KEYWORD kind='proposed', KEYWORD_ONLY vlen=1, KEYWORD_ONLY initial='zeros',
    KEYWORD_ONLY rounding='truncate', KEYWORD_ONLY delay=None, KEYWORD_ONLY engine='auto']
  fm_discriminator_cf: [POSITIONAL_OR_KEYWORD gain=1.0, POSITIONAL_OR_KEYWORD kind='proposed', KEYWORD_ONLY
      delay=None, KEYWORD_ONLY engine='auto']
  phase_differentiator_cf: [POSITIONAL_OR_KEYWORD gain=1.0, POSITIONAL_OR_KEYWORD kind='proposed',
    KEYWORD_ONLY delay=None, KEYWORD_ONLY engine='auto']
  companion.logging_refusals: [POSITIONAL_OR_KEYWORD block_id]
  companion.low_noise: [POSITIONAL_OR_KEYWORD bandwidth, POSITIONAL_OR_KEYWORD sample_rate, POSITIONAL_OR_KEYWORD
      max_error, POSITIONAL_OR_KEYWORD max_delay, POSITIONAL_OR_KEYWORD shift_only=False, POSITIONAL_OR_KEYWORD
      stopband=None, POSITIONAL_OR_KEYWORD attenuation=60]
  companion.designed: [POSITIONAL_OR_KEYWORD bandwidth, POSITIONAL_OR_KEYWORD sample_rate, POSITIONAL_OR_KEYWORD
      max_error, POSITIONAL_OR_KEYWORD shift_only]
methods:
  differentiator_cc:
    set_kind: [POSITIONAL_OR_KEYWORD kind]
  differentiator_ff:
    set_kind: [POSITIONAL_OR_KEYWORD kind]
  differentiator_ii:
    set_kind: [POSITIONAL_OR_KEYWORD kind]
  differentiator_si:
    set_kind: [POSITIONAL_OR_KEYWORD kind]
  differentiator_ss:
    set_kind: [POSITIONAL_OR_KEYWORD kind]
  fm_discriminator_cf:
    set_kind: [POSITIONAL_OR_KEYWORD kind]
  phase_differentiator_cf:
    delay: []
    taps: []
    engine: []
    set_kind: [POSITIONAL_OR_KEYWORD kind]
    gain: []
    set_gain: [POSITIONAL_OR_KEYWORD gain]
flags:
  gr_lyonsdiff differentiate: [--attenuation, --bandwidth, --channels, --dt, --format, --help, --iq,
    --kind, --low-noise, --max-delay, --max-error, --output, --sample-rate, --scale, --stopband, --taps,
    -h, -o]
  gr_lyonsdiff demodulate: [--attenuation, --bandwidth, --centre, --channels, --cutoff, --decimation,
    --deviation, --dt, --format, --help, --iq, --kind, --low-noise, --max-delay, --max-error, --output,
    --remove-dc, --sample-rate, --scale, --stopband, --taps, -h, -o]
  gr_lyonsdiff design: [--attenuation, --help, --input-bits, --json, --low-noise, --max-delay, --plot,
    --sample-rate, --shift-only, --stopband, -h]
  gr_lyonsdiff verilog: [--attenuation, --bandwidth, --dt, --help, --input-bits, --kind, --low-noise,
    --max-delay, --max-error, --name, --output, --rounding, --sample-rate, --stopband, --taps, -h,
    -o]
  examples/differentiate_file.py: [--channels, --dt, --engine, --help, --initial, --kind, --output,
    --output-dir, --sample-rate, -h, -o]
  examples/fm_demodulate.py: [--centre, --cutoff, --decimation, --deviation, --help, --kind, --output,
    --remove-dc, --sample-rate, -h, -o]
low_noise_delays:
- {delay: 1023, bandwidth: 0.0001, max_error: 0.1}
- {delay: 1023, bandwidth: 0.0001, max_error: 0.01}
- {delay: 1023, bandwidth: 0.0001, max_error: 0.0001}
- {delay: 1023, bandwidth: 0.00105, max_error: 0.1}
- {delay: 1023, bandwidth: 0.00105, max_error: 0.01}
- {delay: 1023, bandwidth: 0.00105, max_error: 0.0001}
- {delay: 500, bandwidth: 0.002, max_error: 0.1}
- {delay: 500, bandwidth: 0.002, max_error: 0.01}
- {delay: 1023, bandwidth: 0.002, max_error: 0.0001}
- {delay: 100, bandwidth: 0.01, max_error: 0.1}
- {delay: 100, bandwidth: 0.01, max_error: 0.01}
- {delay: 196, bandwidth: 0.01, max_error: 0.0001}
- {delay: 16, bandwidth: 0.0625, max_error: 0.1}
- {delay: 16, bandwidth: 0.0625, max_error: 0.01}
- {delay: 33, bandwidth: 0.0625, max_error: 0.0001}
- {delay: 5, bandwidth: 0.2, max_error: 0.1}
- {delay: 5, bandwidth: 0.2, max_error: 0.01}
- {delay: 10, bandwidth: 0.2, max_error: 0.0001}
- {delay: 7, bandwidth: 0.45, max_error: 0.1}
- {delay: 14, bandwidth: 0.45, max_error: 0.01}
- {delay: 28, bandwidth: 0.45, max_error: 0.0001}
- {delay: 250, bandwidth: 0.004, max_error: 0.05, shift_only: true}
- {delay: 250, bandwidth: 0.004, max_error: 0.01, shift_only: true}
- {delay: 350, bandwidth: 0.004, max_error: 0.001, shift_only: true}
- {delay: 80, bandwidth: 0.0125, max_error: 0.05, shift_only: true}
- {delay: 80, bandwidth: 0.0125, max_error: 0.01, shift_only: true}
- {delay: 112, bandwidth: 0.0125, max_error: 0.001, shift_only: true}
- {delay: 20, bandwidth: 0.05, max_error: 0.05, shift_only: true}
- {delay: 20, bandwidth: 0.05, max_error: 0.01, shift_only: true}
- {delay: 28, bandwidth: 0.05, max_error: 0.001, shift_only: true}
- {delay: 4, bandwidth: 0.25, max_error: 0.05, shift_only: true}
- {delay: 6, bandwidth: 0.25, max_error: 0.01, shift_only: true}
- {delay: 6, bandwidth: 0.25, max_error: 0.001, shift_only: true}
- {delay: 196, bandwidth: 0.01, stopband: 0.02, attenuation: 60, shift_only: false}
- {delay: 196, bandwidth: 0.01, stopband: 0.02, attenuation: 60, shift_only: true}
- {delay: 100, bandwidth: 0.01, stopband: 0.07, attenuation: 40, shift_only: false}
- {delay: 100, bandwidth: 0.01, stopband: 0.07, attenuation: 40, shift_only: true}
- {delay: 1, bandwidth: 0.03, max_delay: 1, shift_only: false, max_error: 0.005}
- {delay: 1, bandwidth: 0.03, max_delay: 1, shift_only: true, max_error: 0.005}
- {delay: 1, bandwidth: 0.05, max_delay: 1, shift_only: false, max_error: 0.01}
- {delay: 1, bandwidth: 0.05, max_delay: 1, shift_only: true, max_error: 0.01}
- {delay: 2, bandwidth: 0.25, max_delay: 2, shift_only: false, max_error: 0.04}
- {delay: 2, bandwidth: 0.25, max_delay: 2, shift_only: true, max_error: 0.04}
- {delay: 79, bandwidth: 0.1, max_delay: 80, shift_only: true, max_error: 0.1}
- {delay: 80, bandwidth: 0.1, max_delay: 80, shift_only: false, max_error: 0.01}
- {delay: 80, bandwidth: 0.1, max_delay: 80, shift_only: true, max_error: 0.01}
- {delay: 80, bandwidth: 0.025, max_delay: 80, shift_only: false, max_error: 0.01}
- {delay: 80, bandwidth: 0.025, max_delay: 80, shift_only: true, max_error: 0.01}
grc:
  lyonsdiff_differentiator:
    parameters:
      type:
        dtype: enum
        default: float
        options: [float, complex]
      kind:
        dtype: enum
        default: proposed
        options: [proposed, reference, central, low_noise, designed, custom, variable]
      expression: {dtype: raw, default: '''proposed'''}
      bandwidth_hz: {dtype: real, default: '100'}
      bandwidth: {dtype: real, default: '0.25'}
      max_error: {dtype: real, default: '0.01'}
      taps: {dtype: real_vector, default: '[-1/8, 1, 0, -1, 1/8]'}
      filter_gain: {dtype: raw, default: None}
      dt: {dtype: real, default: 1/samp_rate}
      period: {dtype: raw, default: None}
      delay: {dtype: raw, default: None}
      shift_only:
        dtype: bool
        default: 'False'
        options: ['False', 'True']
      rounding:
        dtype: enum
        default: truncate
        options: [truncate, nearest]
      frac_bits: {dtype: int, default: '15'}
      initial:
        dtype: enum
        default: zeros
        options: [zeros, hold]
      vlen: {dtype: int, default: '1'}
      normalize:
        dtype: bool
        default: 'True'
        options: ['True', 'False']
      rate_tag: {dtype: string, default: ''}
      rate_scale: {dtype: real, default: '1.0'}
      engine:
        dtype: enum
        default: auto
        options: [auto, native, python]
    inputs:
    - {label: in, domain: stream, dtype: '${ type }', vlen: '${ vlen }'}
    - {id: dt, domain: message, optional: true}
    outputs:
    - {label: out, domain: stream, dtype: '${ type }', vlen: '${ vlen }'}
    - {label: aligned, domain: stream, dtype: '${ type }', vlen: '${ vlen }', optional: true}
  lyonsdiff_shift_differentiator:
    parameters:
      type:
        dtype: enum
        default: ss
        options: [ss, si, ii]
      kind:
        dtype: enum
        default: proposed
        options: [proposed, reference, central, designed, custom, variable]
      expression: {dtype: raw, default: '''proposed'''}
      bandwidth: {dtype: real, default: '0.25'}
      max_error: {dtype: real, default: '0.01'}
      taps: {dtype: real_vector, default: '[-1/8, 1, 0, -1, 1/8]'}
      delay: {dtype: raw, default: None}
      rounding:
        dtype: enum
        default: truncate
        options: [truncate, nearest]
      initial:
        dtype: enum
        default: zeros
        options: [zeros, hold]
      vlen: {dtype: int, default: '1'}
      engine:
        dtype: enum
        default: auto
        options: [auto, native, python]
    inputs:
    - {label: in, domain: stream, dtype: '${ type.input }', vlen: '${ vlen }'}
    outputs:
    - {label: out, domain: stream, dtype: '${ type.output }', vlen: '${ vlen }'}
    - {label: aligned, domain: stream, dtype: '${ type.input }', vlen: '${ vlen }', optional: true}
  lyonsdiff_fm_discriminator:
    parameters:
      scale_by:
        dtype: enum
        default: deviation
        options: [deviation, gain]
      samp_rate: {dtype: real, default: samp_rate}
      deviation: {dtype: real, default: '1000'}
      gain: {dtype: real, default: '1.0'}
      kind:
        dtype: enum
        default: proposed
        options: [proposed, reference, central, designed, custom, variable]
      expression: {dtype: raw, default: '''proposed'''}
      bandwidth: {dtype: real, default: '0.25'}
      max_error: {dtype: real, default: '0.01'}
      taps: {dtype: real_vector, default: '[-1/8, 1, 0, -1, 1/8]'}
      filter_gain: {dtype: raw, default: None}
      delay: {dtype: raw, default: None}
      engine:
        dtype: enum
        default: auto
        options: [auto, native, python]
    inputs:
    - {domain: stream, dtype: complex}
    outputs:
    - {domain: stream, dtype: float}
  lyonsdiff_phase_differentiator:
    parameters:
      scale_by:
        dtype: enum
        default: deviation
        options: [deviation, gain]
      samp_rate: {dtype: real, default: samp_rate}
      deviation: {dtype: real, default: '1000'}
      gain: {dtype: real, default: '1.0'}
      kind:
        dtype: enum
        default: proposed
        options: [proposed, reference, central, low_noise, designed, custom, variable]
      expression: {dtype: raw, default: '''proposed'''}
      bandwidth_hz: {dtype: real, default: '3000'}
      bandwidth: {dtype: real, default: '0.25'}
      max_error: {dtype: real, default: '0.01'}
      taps: {dtype: real_vector, default: '[-1/8, 1, 0, -1, 1/8]'}
      filter_gain: {dtype: raw, default: None}
      delay: {dtype: raw, default: None}
      engine:
        dtype: enum
        default: auto
        options: [auto, native, python]
    inputs:
    - {domain: stream, dtype: complex}
    outputs:
    - {domain: stream, dtype: float}
  lyonsdiff_filter:
    parameters:
      kind:
        dtype: enum
        default: proposed
        options: [proposed, reference, central, low_noise, designed]
      samp_rate: {dtype: real, default: samp_rate}
      bandwidth: {dtype: real, default: '100'}
      max_error: {dtype: real, default: '0.01'}
      max_delay: {dtype: raw, default: None}
      stopband: {dtype: raw, default: None}
      attenuation: {dtype: real, default: '60'}
      shift_only:
        dtype: bool
        default: 'False'
        options: ['False', 'True']
    inputs: []
    outputs: []
