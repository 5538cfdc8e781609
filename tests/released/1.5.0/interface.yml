# What version 1.5.0 added to the promises. Add a folder for a later release; change nothing here.
signatures:
  design: [POSITIONAL_OR_KEYWORD bandwidth, POSITIONAL_OR_KEYWORD max_error, POSITIONAL_OR_KEYWORD shift_only=False,
    KEYWORD_ONLY fs=None]
  design_low_noise: [POSITIONAL_OR_KEYWORD bandwidth, POSITIONAL_OR_KEYWORD max_error=0.01, KEYWORD_ONLY max_delay=None,
    KEYWORD_ONLY stopband=None, KEYWORD_ONLY attenuation=60, KEYWORD_ONLY shift_only=False, KEYWORD_ONLY decimation=1,
    KEYWORD_ONLY fs=None]
  companion.set_variable: [POSITIONAL_OR_KEYWORD block_id, POSITIONAL_OR_KEYWORD block, POSITIONAL_OR_KEYWORD kind,
    KEYWORD_ONLY sample_rate=None]
  companion.guard_setter: [POSITIONAL_OR_KEYWORD flowgraph, POSITIONAL_OR_KEYWORD variable_id]
low_noise_delays:
- {delay: 141, noise_gain: 0.0051259, bandwidth: 0.0071}
- {delay: 609, noise_gain: 0.0009622, bandwidth: 0.0023, max_error: 0.0007}
- {delay: 1021, noise_gain: 7.8692e-05, bandwidth: 0.00011, max_delay: 1021}
- {delay: 509, noise_gain: 0.00092182, bandwidth: 0.0013, max_error: 1.3e-05, max_delay: 509}
- {delay: 889, noise_gain: 0.0011191, bandwidth: 0.0031, stopband: 0.0053, attenuation: 71}
- {delay: 24001, noise_gain: 2.2745e-06, bandwidth: 4.1e-05, max_delay: 24001}
- {delay: 16381, noise_gain: 1.7872e-06, bandwidth: 1.1e-05, max_error: 0.0003, max_delay: 16381}
- {delay: 5003, noise_gain: 4.9785e-05, bandwidth: 0.00037, stopband: 0.00083, max_delay: 5003}
- {delay: 1890, noise_gain: 0.00010504, bandwidth: 0.00053, decimation: 7}
- {delay: 9001, noise_gain: 0.0058967, bandwidth: 0.011, max_delay: 9001}
- {delay: 1414, noise_gain: 0.0012924, bandwidth: 0.0037, decimation: 101}
