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
- {delay: 28, noise_gain: 0.05604, bandwidth: 0.0358, max_error: 0.0138, decimation: 2}
- {delay: 9, noise_gain: 1.3937, bandwidth: 0.308, max_error: 8.77e-05}
- {delay: 210, noise_gain: 0.011873, bandwidth: 0.0133, max_error: 3.15e-05}
- {delay: 12, noise_gain: 0.22125, bandwidth: 0.106, max_error: 0.0726, decimation: 3, stopband: 0.234, attenuation: 29, shift_only: true}
- {delay: 5, noise_gain: 0.52225, bandwidth: 0.216, max_error: 0.245}
- {delay: 20, noise_gain: 0.14323, bandwidth: 0.0774, max_error: 0.0276, decimation: 2, stopband: 0.155, attenuation: 46, shift_only: true}
- {delay: 20, noise_gain: 0.08132, bandwidth: 0.0516, max_error: 0.0626, shift_only: true}
- {delay: 34, noise_gain: 0.13132, bandwidth: 0.0625, max_error: 9.63e-05, decimation: 2, stopband: 0.131, attenuation: 41}
- {delay: 25, noise_gain: 0.037272, bandwidth: 0.041, max_error: 0.419}
- {delay: 28, noise_gain: 0.48515, bandwidth: 0.173, max_error: 7.74e-05, decimation: 2}
- {delay: 24, noise_gain: 0.16177, bandwidth: 0.0707, max_error: 0.000339, decimation: 2}
- {delay: 5, noise_gain: 0.82333, bandwidth: 0.239, max_error: 0.0358}
- {delay: 126, noise_gain: 0.011669, bandwidth: 0.0128, max_error: 0.00157, decimation: 14}
- {delay: 69, noise_gain: 0.014005, bandwidth: 0.0147, max_error: 0.0185}
- {delay: 40, noise_gain: 0.462, bandwidth: 0.227, max_error: 0.248, decimation: 2}
- {delay: 19, noise_gain: 0.11016, bandwidth: 0.0552, max_error: 0.0396, stopband: 0.185, attenuation: 95}
- {delay: 81, noise_gain: 0.0095742, bandwidth: 0.0124, max_error: 0.0749, shift_only: true}
- {delay: 38, noise_gain: 0.070521, bandwidth: 0.0411, max_error: 0.000796, decimation: 2, stopband: 0.17, attenuation: 36}
- {delay: 77, noise_gain: 0.011978, bandwidth: 0.0147, max_error: 0.0974, decimation: 11}
- {delay: 20, noise_gain: 0.064768, bandwidth: 0.0505, max_error: 0.273, decimation: 2}
- {delay: 26, noise_gain: 0.25026, bandwidth: 0.0936, max_error: 1.5e-05, decimation: 2}
- {delay: 66, noise_gain: 0.044613, bandwidth: 0.0326, max_error: 0.0004, decimation: 2}
- {delay: 63, noise_gain: 0.071302, bandwidth: 0.0422, max_error: 1.93e-05, decimation: 7, stopband: 0.158, attenuation: 86}
- {delay: 50, noise_gain: 0.051948, bandwidth: 0.0385, max_error: 0.00747, decimation: 10, stopband: 0.0735, attenuation: 39}
- {delay: 32, noise_gain: 0.025811, bandwidth: 0.0316, max_error: 0.475, stopband: 0.0591, attenuation: 53, shift_only: true}
- {delay: 23, noise_gain: 0.25134, bandwidth: 0.0975, max_error: 3.4e-05}
- {delay: 16, noise_gain: 0.24716, bandwidth: 0.0875, max_error: 0.000248, max_delay: 16}
- {delay: 24, noise_gain: 0.024306, bandwidth: 0.0139, max_error: 0.052, max_delay: 24}
- {delay: 58, noise_gain: 0.016281, bandwidth: 0.0175, max_error: 0.0463}
- {delay: 76, noise_gain: 0.037311, bandwidth: 0.027, max_error: 8.24e-05}
- {delay: 39, noise_gain: 0.059611, bandwidth: 0.0379, max_error: 0.00251, decimation: 3}
- {delay: 26, noise_gain: 0.060209, bandwidth: 0.0395, max_error: 0.0214}
- {delay: 26, noise_gain: 0.053686, bandwidth: 0.0394, max_error: 0.0866, decimation: 2}
- {delay: 18, noise_gain: 0.11159, bandwidth: 0.0563, max_error: 0.0134, decimation: 2}
- {delay: 48, noise_gain: 0.042465, bandwidth: 0.0345, max_error: 0.0503, decimation: 8}
- {delay: 14, noise_gain: 0.15218, bandwidth: 0.0763, max_error: 0.0433, decimation: 2}
- {delay: 34, noise_gain: 0.050915, bandwidth: 0.0384, max_error: 0.0429, decimation: 2, max_delay: 34}
- {delay: 28, noise_gain: 0.091452, bandwidth: 0.0519, max_error: 0.00387, shift_only: true}
- {delay: 34, noise_gain: 0.11984, bandwidth: 0.0611, max_error: 0.000182}
- {delay: 24, noise_gain: 0.083278, bandwidth: 0.0468, max_error: 0.0116, decimation: 6, stopband: 0.337, attenuation: 101}
- {delay: 12, noise_gain: 0.36896, bandwidth: 0.159, max_error: 0.115, decimation: 2}
- {delay: 9, noise_gain: 0.28204, bandwidth: 0.119, max_error: 0.0433}
- {delay: 20, noise_gain: 0.27993, bandwidth: 0.102, max_error: 6.03e-05}
- {delay: 62, noise_gain: 0.024421, bandwidth: 0.0232, max_error: 0.0221, decimation: 6, max_delay: 62}
- {delay: 19, noise_gain: 0.084298, bandwidth: 0.0537, max_error: 0.0869, stopband: 0.299, attenuation: 45}
- {delay: 64, noise_gain: 0.028173, bandwidth: 0.0272, max_error: 0.102, stopband: 0.0514, attenuation: 77, max_delay: 64}
- {delay: 8, noise_gain: 0.24633, bandwidth: 0.138, max_error: 0.317, stopband: 0.206, attenuation: 21, shift_only: true}
- {delay: 54, noise_gain: 0.062006, bandwidth: 0.0375, max_error: 6.74e-05}
- {delay: 157, noise_gain: 0.0071984, bandwidth: 0.00895, max_error: 0.000891}
- {delay: 4, noise_gain: 1.2452, bandwidth: 0.318, max_error: 0.0419}
- {delay: 7, noise_gain: 0.39335, bandwidth: 0.144, max_error: 0.0374, stopband: 0.49, attenuation: 119}
- {delay: 14, noise_gain: 0.13387, bandwidth: 0.0723, max_error: 0.0541}
- {delay: 192, noise_gain: 0.0048879, bandwidth: 0.00731, max_error: 0.00486}
- {delay: 24, noise_gain: 0.19911, bandwidth: 0.089, max_error: 0.000444}
- {delay: 174, noise_gain: 0.010081, bandwidth: 0.0115, max_error: 0.000131, decimation: 3}
- {delay: 90, noise_gain: 0.028088, bandwidth: 0.0228, max_error: 0.000128, decimation: 9, stopband: 0.0565, attenuation: 31}
- {delay: 14, noise_gain: 0.53451, bandwidth: 0.16, max_error: 3.0e-05, stopband: 0.49, attenuation: 32}
- {delay: 247, noise_gain: 0.0036099, bandwidth: 0.00569, max_error: 0.00101}
- {delay: 20, noise_gain: 0.062383, bandwidth: 0.0501, max_error: 0.294, decimation: 2, stopband: 0.381, attenuation: 88}
- {delay: 10, noise_gain: 0.51589, bandwidth: 0.157, max_error: 0.00107}
- {delay: 6, noise_gain: 0.64416, bandwidth: 0.191, max_error: 0.0125}
- {delay: 32, noise_gain: 0.032132, bandwidth: 0.0314, max_error: 0.239}
- {delay: 20, noise_gain: 0.17106, bandwidth: 0.0745, max_error: 0.00106, decimation: 2, shift_only: true}
- {delay: 34, noise_gain: 0.083621, bandwidth: 0.0596, max_error: 0.115, stopband: 0.0852, attenuation: 40, shift_only: true}
- {delay: 7, noise_gain: 0.92544, bandwidth: 0.229, max_error: 0.00108}
- {delay: 155, noise_gain: 0.003866, bandwidth: 0.00236, max_error: 1.64e-05, max_delay: 155}
- {delay: 24, noise_gain: 0.081236, bandwidth: 0.0442, max_error: 0.00728, decimation: 2}
- {delay: 24, noise_gain: 0.2008, bandwidth: 0.0839, max_error: 0.000107, stopband: 0.49, attenuation: 121}
- {delay: 12, noise_gain: 0.097643, bandwidth: 0.092, max_error: 0.596, decimation: 2}
- {delay: 11, noise_gain: 0.2543, bandwidth: 0.0961, max_error: 0.00522}
- {delay: 10, noise_gain: 0.11417, bandwidth: 0.114, max_error: 0.593, decimation: 2, stopband: 0.405, attenuation: 34}
- {delay: 46, noise_gain: 0.094687, bandwidth: 0.0497, max_error: 2.06e-05, decimation: 2}
- {delay: 57, noise_gain: 0.015732, bandwidth: 0.0178, max_error: 0.108}
- {delay: 48, noise_gain: 0.043081, bandwidth: 0.0297, max_error: 0.000996, decimation: 2}
- {delay: 84, noise_gain: 0.015932, bandwidth: 0.0141, max_error: 0.00137, decimation: 2, stopband: 0.0327, attenuation: 26, max_delay: 84}
- {delay: 84, noise_gain: 0.010523, bandwidth: 0.0121, max_error: 0.0224, decimation: 7, stopband: 0.0824, attenuation: 99, shift_only: true}
- {delay: 56, noise_gain: 0.57, bandwidth: 0.227, max_error: 0.0218, decimation: 2}
- {delay: 14, noise_gain: 0.15887, bandwidth: 0.0732, max_error: 0.0154}
- {delay: 34, noise_gain: 0.075817, bandwidth: 0.0449, max_error: 0.00253, decimation: 2, stopband: 0.126, attenuation: 47}
- {delay: 6, noise_gain: 0.67658, bandwidth: 0.214, max_error: 0.0426, decimation: 2, stopband: 0.49, attenuation: 79, shift_only: true}
- {delay: 87, noise_gain: 0.0087944, bandwidth: 0.0115, max_error: 0.0711, shift_only: true}
- {delay: 75, noise_gain: 0.0091655, bandwidth: 0.0134, max_error: 0.241, decimation: 5}
- {delay: 10, noise_gain: 0.27377, bandwidth: 0.114, max_error: 0.0337, shift_only: true, max_delay: 10}
- {delay: 14, noise_gain: 0.53346, bandwidth: 0.162, max_error: 4.42e-05}
- {delay: 77, noise_gain: 0.011986, bandwidth: 0.013, max_error: 0.0155}
- {delay: 210, noise_gain: 0.012226, bandwidth: 0.0132, max_error: 1.24e-05}
- {delay: 17, noise_gain: 0.41927, bandwidth: 0.138, max_error: 3.96e-05}
- {delay: 10, noise_gain: 1.5903, bandwidth: 0.421, max_error: 0.00983}
- {delay: 34, noise_gain: 0.018402, bandwidth: 0.0162, max_error: 0.0637, decimation: 2, max_delay: 34}
- {delay: 13, noise_gain: 0.16164, bandwidth: 0.0807, max_error: 0.0364}
- {delay: 35, noise_gain: 0.06561, bandwidth: 0.0401, max_error: 0.00181}
- {delay: 205, noise_gain: 0.0024148, bandwidth: 0.00489, max_error: 0.0543}
- {delay: 118, noise_gain: 0.019335, bandwidth: 0.0167, max_error: 3.58e-05, decimation: 2}
- {delay: 8, noise_gain: 0.20113, bandwidth: 0.131, max_error: 0.454, shift_only: true}
- {delay: 193, noise_gain: 0.0046186, bandwidth: 0.00609, max_error: 0.00137, decimation: 11, stopband: 0.0251, attenuation: 85, max_delay: 193}
- {delay: 10, noise_gain: 0.75119, bandwidth: 0.21, max_error: 0.000376, decimation: 2, stopband: 0.49, attenuation: 46}
- {delay: 6, noise_gain: 0.56373, bandwidth: 0.177, max_error: 0.0237}
- {delay: 26, noise_gain: 0.10131, bandwidth: 0.0563, max_error: 0.00514}
- {delay: 28, noise_gain: 0.28265, bandwidth: 0.108, max_error: 1.49e-05, decimation: 2}
- {delay: 142, noise_gain: 0.0049322, bandwidth: 0.00709, max_error: 0.0137, decimation: 2, shift_only: true}
- {delay: 72, noise_gain: 0.016153, bandwidth: 0.0197, max_error: 0.283, stopband: 0.0492, attenuation: 121}
- {delay: 70, noise_gain: 0.026098, bandwidth: 0.0228, max_error: 0.00528, decimation: 7}
- {delay: 10, noise_gain: 0.86277, bandwidth: 0.228, max_error: 0.000213}
- {delay: 38, noise_gain: 0.11607, bandwidth: 0.0557, max_error: 2.88e-05, decimation: 2}
- {delay: 16, noise_gain: 0.14966, bandwidth: 0.0696, max_error: 0.00682, decimation: 2, stopband: 0.415, attenuation: 18, shift_only: true}
- {delay: 12, noise_gain: 0.30511, bandwidth: 0.139, max_error: 0.143, decimation: 2}
- {delay: 5, noise_gain: 0.34814, bandwidth: 0.209, max_error: 0.502}
- {delay: 21, noise_gain: 0.14657, bandwidth: 0.0681, max_error: 0.00117}
- {delay: 56, noise_gain: 0.010479, bandwidth: 0.0182, max_error: 0.504, decimation: 2, stopband: 0.143, attenuation: 106}
- {delay: 27, noise_gain: 0.18701, bandwidth: 0.0799, max_error: 7.49e-05}
- {delay: 21, noise_gain: 0.14227, bandwidth: 0.0671, max_error: 0.0014}
- {delay: 69, noise_gain: 0.070265, bandwidth: 0.0575, max_error: 0.116, stopband: 0.243, attenuation: 104, max_delay: 69}
- {delay: 70, noise_gain: 0.014117, bandwidth: 0.0143, max_error: 0.0134}
- {delay: 147, noise_gain: 0.0027186, bandwidth: 0.00684, max_error: 0.393}
- {delay: 34, noise_gain: 0.19411, bandwidth: 0.0871, max_error: 0.000179, stopband: 0.202, attenuation: 102}
- {delay: 8, noise_gain: 0.37154, bandwidth: 0.127, max_error: 0.013}
- {delay: 97, noise_gain: 0.023989, bandwidth: 0.0208, max_error: 0.000193}
- {delay: 12, noise_gain: 0.19641, bandwidth: 0.0904, max_error: 0.0531, decimation: 2}
- {delay: 14, noise_gain: 0.12843, bandwidth: 0.0725, max_error: 0.151, decimation: 2}
- {delay: 28, noise_gain: 0.042013, bandwidth: 0.0362, max_error: 0.182}
- {delay: 6, noise_gain: 0.48853, bandwidth: 0.184, max_error: 0.101}
- {delay: 14, noise_gain: 1.5887, bandwidth: 0.403, max_error: 0.000515}
designs:
- {request: [0.316, 2.2e-07, false], gain: 0.99999999996, taps: [-1.171826e-05, 0.00010706184, -0.00053895966, 0.0019673256, -0.00579077348, 0.01454464932, -0.03232691086, 0.06536886237, -0.12345669258, 0.22508256894, -0.42046991592, 0.95779620068]}
- {request: [0.00899, 0.000327, false], gain: 0.99999995716, taps: [0.50013293645]}
- {request: [0.32, 0.000835, false], gain: 0.99999997834, taps: [-0.00340021797, 0.01887188202, -0.06140386848, 0.1568854078, -0.36119806171, 0.92314961668]}
- {request: [0.461, 0.0439, false], gain: 1.00001452374, taps: [0.03086776534, -0.05607754406, 0.05686259702, -0.07282998072, 0.09484586188, -0.12384596403, 0.16313940779, -0.21973399257, 0.31017324464, -0.48433725855, 0.99210095947]}
- {request: [0.365, 0.00664, false], gain: 0.99999924931, taps: [-0.00879124075, 0.03525155312, -0.08858669221, 0.19093486282, -0.39312467693, 0.94257303969]}
- {request: [0.00738, 7.54e-05, false], gain: 1.00000000001, taps: [-0.08336917796, 0.66673834629]}
- {request: [0.145, 0.000217, false], gain: 1.00000003457, taps: [0.02181541677, -0.16900172352, 0.77262732482]}
- {request: [0.296, 0.0583, false], gain: 1.00000368953, taps: [0.0530530115, -0.25078214422, 0.84941569531]}
- {request: [0.266, 5.63e-06, false], gain: 1.00000000071, taps: [-0.00014655811, 0.00136745095, -0.00680571324, 0.02396494953, -0.06718156869, 0.16190617274, -0.36454480835, 0.92470655794]}
- {request: [0.135, 0.000516, false], gain: 1.00000002011, taps: [0.02104124276, -0.16632364051, 0.76956865481]}
- {request: [0.0126, 0.000155, false], gain: 1.00000000007, taps: [-0.08343786537, 0.66687564889]}
- {request: [0.0254, 0.00931, false], gain: 0.99999726557, taps: [0.5010607764]}
- {request: [0.317, 0.000146, false], gain: 1.0000000342, taps: [0.0012411241, -0.00770461089, 0.02747111651, -0.07451532666, 0.17249323566, -0.37543116218, 0.93168782141]}
- {request: [0.258, 8.54e-07, false], gain: 1.00000000014, taps: [-0.00012415863, 0.00120972705, -0.00623685805, 0.02258903332, -0.06473352764, 0.15860782368, -0.3612578991, 0.92262721974]}
- {request: [0.251, 0.00222, false], gain: 0.99999980357, taps: [-0.01113713238, 0.07153746266, -0.26345553553, 0.85649403896]}
- {request: [0.27, 0.000879, false], gain: 1.00000005998, taps: [0.00430336548, -0.02865127249, 0.10690147839, -0.30783619202, 0.88818141282]}
- {request: [0.236, 4.57e-07, false], gain: 1.0, taps: [-8.101777e-05, 0.00088129644, -0.00497277635, 0.01936717178, -0.05876015582, 0.15030550146, -0.35280254513, 0.91720899684]}
- {request: [0.00616, 0.0106, false], gain: 0.99999999056, taps: [0.5000624164]}
- {request: [0.382, 0.0051, false], gain: 1.00000090548, taps: [0.00653653047, -0.02432443058, 0.05719151949, -0.11644728503, 0.21990083291, -0.41723508231, 0.95629243422]}
- {request: [0.114, 5.81e-06, false], gain: 0.99999999981, taps: [-0.0044918786, 0.04332031582, -0.21172575846, 0.81145761896]}
- {request: [0.467, 0.103, false], gain: 1.00004703067, taps: [0.07416576728, -0.12398771738, 0.10789238297, -0.13137488484, 0.16871703478, -0.22407526705, 0.31343429037, -0.48653149918, 0.9932075416]}
- {request: [0.305, 3.51e-07, false], gain: 1.00000000027, taps: [1.987558e-05, -0.00018443013, 0.00093537967, -0.00341696829, 0.01001525443, -0.02497187488, 0.0550816385, -0.11105736244, 0.21239129932, -0.40994623201, 0.95180742655]}
- {request: [0.437, 0.00746, false], gain: 1.00000215998, taps: [0.0072757204, -0.01784285333, 0.02762340193, -0.0432805302, 0.06501703666, -0.09481386581, 0.13621874761, -0.19625260478, 0.29135208035, -0.47118629676, 0.98533914749]}
- {request: [0.0846, 7.81e-06, false], gain: 1.00000000091, taps: [0.0182562613, -0.15619019835, 0.75761421208]}
- {request: [0.00868, 0.00162, false], gain: 1.0, taps: [0.50012394557]}
- {request: [0.074, 0.000814, false], gain: 0.9999999621, taps: [-0.08702394706, 0.67394897477]}
- {request: [0.15, 1.77e-07, false], gain: 1.0, taps: [-0.00033563434, 0.00398736675, -0.02346128489, 0.09248045146, -0.28664348706, 0.8717677193]}
- {request: [0.00327, 0.000257, false], gain: 0.99999999925, taps: [0.50001758899]}
- {request: [0.447, 0.0423, false], gain: 1.00001113644, taps: [0.02652889645, -0.05501937006, 0.06900063196, -0.09821746179, 0.13954159308, -0.19935342999, 0.29398007776, -0.47309531229, 0.98634285232]}
- {request: [0.0153, 7.17e-06, false], gain: 1.00000000015, taps: [-0.08348751526, 0.66697485255]}
- {request: [0.123, 0.00856, true], gain: 1.49169424794, taps: [-0.125, 1.0]}
- {request: [0.133, 0.00745, true], gain: 1.44138613281, taps: [-0.140625, 1.0]}
- {request: [0.16, 0.0475, true], gain: 1.47736250424, taps: [-0.125, 1.0]}
- {request: [0.368, 0.164, true], gain: 0.80455807377, taps: [0.0625, -0.25, 0.75]}
- {request: [0.211, 0.000182, true], gain: 1.0411814797, taps: [-0.00836181640625, 0.062255859375, -0.25390625, 0.875]}
- {request: [0.024, 0.00798, true], gain: 1.99621437864, taps: [1.0]}
- {request: [0.192, 0.0692, true], gain: 1.45548533624, taps: [-0.125, 1.0]}
- {request: [0.159, 0.0622, true], gain: 1.47788996316, taps: [-0.125, 1.0]}
- {request: [0.363, 0.198, true], gain: 1.08494402146, taps: [-0.25, 1.0]}
- {request: [0.183, 0.00143, true], gain: 1.1875253745, taps: [0.03125, -0.21875, 0.9375]}
- {request: [0.131, 0.000325, true], gain: 0.72441046377, taps: [0.0166015625, -0.125, 0.5625]}
- {request: [0.235, 0.000692, true], gain: 1.03572071374, taps: [-0.0087890625, 0.064453125, -0.2578125, 0.875]}
- {request: [0.078, 0.000199, true], gain: 1.40613463626, taps: [0.00390625, 0.0, -0.15625, 1.0]}
- {request: [0.138, 0.00022, true], gain: 0.75197983787, taps: [0.015625, -0.12451171875, 0.578125]}
- {request: [0.206, 0.105, true], gain: 1.44254098073, taps: [-0.125, 1.0]}
- {request: [0.156, 0.143, true], gain: 1.84739386583, taps: [1.0]}
- {request: [0.096, 0.00031, true], gain: 1.40586314157, taps: [0.00390625, 0.0, -0.15625, 1.0]}
- {request: [0.249, 0.00134, true], gain: 0.87578060128, taps: [-0.009765625, 0.0625, -0.23046875, 0.75]}
- {request: [0.194, 0.0195, true], gain: 1.38875734885, taps: [-0.15625, 1.0]}
- {request: [0.184, 0.00111, true], gain: 1.1875253745, taps: [0.03125, -0.21875, 0.9375]}
- {request: [0.181, 0.117, true], gain: 1.79795929251, taps: [1.0]}
- {request: [0.167, 0.057, true], gain: 1.47342142403, taps: [-0.125, 1.0]}
- {request: [0.077, 0.00157, true], gain: 1.4986679597, taps: [-0.125, 1.0]}
- {request: [0.222, 0.0146, true], gain: 1.2376788691, taps: [0.0390625, -0.25, 1.0]}
- {request: [0.149, 0.0392, true], gain: 1.4827000281, taps: [-0.125, 1.0]}
- {request: [0.179, 0.00652, true], gain: 0.72124661644, taps: [0.015625, -0.125, 0.5625]}
- {request: [0.055, 0.0101, true], gain: 1.98021480763, taps: [1.0]}
- {request: [0.161, 0.0162, true], gain: 1.47682630263, taps: [-0.125, 1.0]}
- {request: [0.179, 0.00695, true], gain: 0.72124661644, taps: [0.015625, -0.125, 0.5625]}
- {request: [0.168, 0.000612, true], gain: 1.27935589062, taps: [0.031005859375, -0.2265625, 1.0]}
- {request: [0.052, 0.0899, true], gain: 1.98230311451, taps: [1.0]}
- {request: [0.055, 0.0853, true], gain: 1.98021480763, taps: [1.0]}
- {request: [0.157, 0.0123, true], gain: 1.25260409929, taps: [-0.125, 0.875]}
- {request: [0.183, 0.000127, true], gain: 0.60731457645, taps: [-0.0039215087890625, 0.0322265625, -0.140625, 0.50390625]}
- {request: [0.326, 0.00102, true], gain: 0.68170405645, taps: [0.00048828125, -0.00390625, 0.015869140625, -0.046875, 0.11328125, -0.251953125, 0.6328125]}
- {request: [0.431, 0.00829, true], gain: 1.00894905528, taps: [0.001953125, -0.0078125, 0.0166015625, -0.03125, 0.0546875, -0.0859375, 0.125, -0.185546875, 0.28515625, -0.46875, 0.9921875]}
- {request: [0.289, 0.000734, true], gain: 0.97839659099, taps: [0.0048828125, -0.03125, 0.111328125, -0.3095703125, 0.875]}
- {request: [0.275, 0.000101, true], gain: 0.72554181014, taps: [-0.001007080078125, 0.007598876953125, -0.03125, 0.093994140625, -0.2412109375, 0.65625]}
- {request: [0.218, 0.000252, true], gain: 0.89091422116, taps: [-0.00732421875, 0.0540771484375, -0.21875, 0.75]}
- {request: [0.399, 0.00098, true], gain: 0.98015847626, taps: [-0.00146484375, 0.0059814453125, -0.0146484375, 0.02978515625, -0.0546875, 0.09375, -0.154296875, 0.2529296875, -0.43798828125, 0.953125]}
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
