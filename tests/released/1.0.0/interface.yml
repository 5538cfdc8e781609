# What version 1.0.0 promised. Add a folder for a later release; change nothing here.
names: [CENTRAL, PROPOSED, REFERENCE, Filter, design, differentiate, differentiator_cc, differentiator_ff,
  differentiator_ii, differentiator_si, differentiator_ss, fm_discriminator_cf]
signatures:
  Filter: [POSITIONAL_OR_KEYWORD taps, POSITIONAL_OR_KEYWORD gain=None]
  design: [POSITIONAL_OR_KEYWORD bandwidth, POSITIONAL_OR_KEYWORD max_error, POSITIONAL_OR_KEYWORD shift_only=False]
  differentiate: [POSITIONAL_OR_KEYWORD x, POSITIONAL_OR_KEYWORD dt=1.0, POSITIONAL_OR_KEYWORD kind='proposed',
    KEYWORD_ONLY axis=-1, KEYWORD_ONLY normalize=True]
  differentiator_cc: [POSITIONAL_OR_KEYWORD kind='proposed', POSITIONAL_OR_KEYWORD dt=1.0, POSITIONAL_OR_KEYWORD
      shift_only=False, KEYWORD_ONLY normalize=True, KEYWORD_ONLY vlen=1, KEYWORD_ONLY initial='zeros',
    KEYWORD_ONLY rounding='truncate', KEYWORD_ONLY frac_bits=15, KEYWORD_ONLY rate_tag='', KEYWORD_ONLY
      engine='auto']
  differentiator_ff: [POSITIONAL_OR_KEYWORD kind='proposed', POSITIONAL_OR_KEYWORD dt=1.0, POSITIONAL_OR_KEYWORD
      shift_only=False, KEYWORD_ONLY normalize=True, KEYWORD_ONLY vlen=1, KEYWORD_ONLY initial='zeros',
    KEYWORD_ONLY rounding='truncate', KEYWORD_ONLY frac_bits=15, KEYWORD_ONLY rate_tag='', KEYWORD_ONLY
      engine='auto']
  differentiator_ii: [POSITIONAL_OR_KEYWORD kind='proposed', KEYWORD_ONLY vlen=1, KEYWORD_ONLY initial='zeros',
    KEYWORD_ONLY rounding='truncate', KEYWORD_ONLY engine='auto']
  differentiator_si: [POSITIONAL_OR_KEYWORD kind='proposed', KEYWORD_ONLY vlen=1, KEYWORD_ONLY initial='zeros',
    KEYWORD_ONLY rounding='truncate', KEYWORD_ONLY engine='auto']
  differentiator_ss: [POSITIONAL_OR_KEYWORD kind='proposed', KEYWORD_ONLY vlen=1, KEYWORD_ONLY initial='zeros',
    KEYWORD_ONLY rounding='truncate', KEYWORD_ONLY engine='auto']
  fm_discriminator_cf: [POSITIONAL_OR_KEYWORD gain=1.0, POSITIONAL_OR_KEYWORD kind='proposed', KEYWORD_ONLY
      engine='auto']
  PROPOSED.response: [POSITIONAL_OR_KEYWORD f]
  PROPOSED.max_error: [POSITIONAL_OR_KEYWORD bandwidth]
  PROPOSED.linear_range: [POSITIONAL_OR_KEYWORD tolerance]
  PROPOSED.tuned: [POSITIONAL_OR_KEYWORD bandwidth]
  embedded.Differentiator: [POSITIONAL_OR_KEYWORD kind='proposed', POSITIONAL_OR_KEYWORD dt=1.0, POSITIONAL_OR_KEYWORD
      shift_only=False, POSITIONAL_OR_KEYWORD normalize=True]
methods:
  differentiator_cc:
    delay: []
    taps: []
    engine: []
    dt: []
    set_dt: [POSITIONAL_OR_KEYWORD dt]
  differentiator_ff:
    delay: []
    taps: []
    engine: []
    dt: []
    set_dt: [POSITIONAL_OR_KEYWORD dt]
  differentiator_ii:
    delay: []
    taps: []
    engine: []
  differentiator_si:
    delay: []
    taps: []
    engine: []
  differentiator_ss:
    delay: []
    taps: []
    engine: []
  fm_discriminator_cf:
    delay: []
    taps: []
    engine: []
    gain: []
    set_gain: [POSITIONAL_OR_KEYWORD gain]
flags:
  gr_lyonsdiff compare: [--bandwidth, --help, --output, --tolerance, -h, -o]
  gr_lyonsdiff design: [--help, --input-bits, --json, --sample-rate, --shift-only, -h]
  gr_lyonsdiff info: [--help, -h]
  gr_lyonsdiff register: [--help, --undo, -h]
  examples/demo.py: [--help, --plot, -h]
  examples/differentiate_file.py: [--channels, --dt, --engine, --help, --initial, --kind, --output, --output-dir,
    --sample-rate, -h, -o]
  examples/fm_demodulate.py: [--centre, --cutoff, --decimation, --deviation, --help, --kind, --output,
    --remove-dc, --sample-rate, -h, -o]
designs:
- request: [0.01, 0.01, false]
  taps: [0.5001644822445926]
  gain: 0.9999999344054876
- request: [0.015, 1.0e-05, false]
  taps: [-0.0834815223267546, 0.6669628802400599]
  gain: 1.0000000001374834
- request: [0.1, 0.001, false]
  taps: [-0.09020907058271582, 0.6800839483598415]
  gain: 0.9999998332009029
- request: [0.25, 0.01, false]
  taps: [0.037676003902996705, -0.21517174571962122, 0.8195563068525623]
  gain: 1.000001278730418
- request: [0.25, 0.0001, false]
  taps: [-0.0010451810175551063, 0.008616714535877229, -0.038039228731229745, 0.1208647723465999, -0.3224456622596954,
    0.8976330386078537]
  gain: 0.9999999963309718
- request: [0.4, 0.01, false]
  taps: [0.011179675336837025, -0.03528718732620995, 0.07156932381316329, -0.1332195208206956, 0.23647572501744585,
    -0.43057436488935313, 0.9637362131166622]
  gain: 1.0000022879248904
- request: [0.45, 0.03, false]
  taps: [-0.02183177466972234, 0.0445800143029056, -0.05453809381302647, 0.07627662552053674, -0.1061149914793892,
    0.14702347610336738, -0.20591364814103955, 0.29924184023490497, -0.47677193604964485, 0.9882338525968364]
  gain: 0.9999962965936864
- request: [0.05, 0.001, true]
  taps: [-0.125, 1.0]
  gain: 1.4997593221363064
- request: [0.25, 0.04, true]
  taps: [-0.1875, 1.0]
  gain: 1.2973823343971005
- request: [0.25, 0.01, true]
  taps: [0.0390625, -0.25, 1.0]
  gain: 1.2333938236889317
- request: [0.25, 0.001, true]
  taps: [-0.009765625, 0.0625, -0.23046875, 0.75]
  gain: 0.8757806012789142
- request: [0.35, 0.02, true]
  taps: [-0.03125, 0.140625, -0.37109375, 1.0]
  gain: 1.1008564295137684
- request: [0.4, 0.01, true]
  taps: [0.0078125, -0.03125, 0.0703125, -0.1328125, 0.2421875, -0.4453125, 1.0]
  gain: 1.039976764409678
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
        options: [proposed, reference, central, designed, custom]
      bandwidth: {dtype: real, default: '0.25'}
      max_error: {dtype: real, default: '0.01'}
      taps: {dtype: real_vector, default: '[-1/8, 1, 0, -1, 1/8]'}
      filter_gain: {dtype: raw, default: None}
      dt: {dtype: real, default: 1/samp_rate}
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
        options: [proposed, reference, central, designed, custom]
      bandwidth: {dtype: real, default: '0.25'}
      max_error: {dtype: real, default: '0.01'}
      taps: {dtype: real_vector, default: '[-1/8, 1, 0, -1, 1/8]'}
      filter_gain: {dtype: raw, default: None}
      engine:
        dtype: enum
        default: auto
        options: [auto, native, python]
    inputs:
    - {domain: stream, dtype: complex}
    outputs:
    - {domain: stream, dtype: float}
  lyonsdiff_shift_differentiator:
    parameters:
      type:
        dtype: enum
        default: ss
        options: [ss, si, ii]
      kind:
        dtype: enum
        default: proposed
        options: [proposed, reference, central, designed, custom]
      bandwidth: {dtype: real, default: '0.25'}
      max_error: {dtype: real, default: '0.01'}
      taps: {dtype: real_vector, default: '[-1/8, 1, 0, -1, 1/8]'}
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
