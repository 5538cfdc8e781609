# What the commands of version 1.6.0 wrote for the files of released_inputs.py.
- command: gr_lyonsdiff differentiate level.f32 --sample-rate 8k --low-noise --output-rate 5
  file: level_derivative.f32
  length: 101
  values: [0.4057235, 0.07802262, -0.3704188, -0.187941, 0.3231319, 0.3143853, -0.1996609, -0.3656563,
    0.09196249, 0.4135181, 0.06520716, -0.3747513, -0.1759973, 0.3285234, 0.3025351, 0.3509203, 0.3025351,
    0.2424697, 0.176813]
- command: gr_lyonsdiff differentiate level.f32 --sample-rate 8k --low-noise --output-rate 4 --bandwidth
    0.7 --max-delay 14000
  file: level_derivative.f32
  length: 81
  values: [0.4114054, -0.06093854, -0.362692, 0.2138003, 0.3100388, -0.3007618, -0.1792547, 0.3882295,
    0.06441882, -0.3876293, 0.09733295, 0.3786005, 0.3786005, 0.3282321, 0.2580844, 0.1768909]
- command: gr_lyonsdiff demodulate drift.cf32 --sample-rate 8k --centre 1009 --cutoff 37 --decimation
    80 --low-noise --output-rate 4 --bandwidth 0.7
  file: drift_fm.f32
  length: 81
  values: [14.34971, -2.5384, -13.33697, 7.293357, 10.73725, -11.12092, -6.772772, 13.53516, 1.947251,
    -14.22961, 3.125083, 13.19668, 13.19668, 11.39854, 8.884548, 5.934929]
