# What the commands of version 1.2.0 wrote for the files of released_inputs.py.
- command: gr_lyonsdiff differentiate two.wav --output-rate 1k --bandwidth 200
  file: two_derivative.wav
  length: 40
  values: [-675.7786, 33.01553, -95.65973, -16.67147, -0.5139189, -38.67589, -19.70876, -35.87074,
    -10.82343, -31.62818]
- command: gr_lyonsdiff differentiate slow.f32 --d 1ms --output-rate 200
  file: slow_derivative.f32
  length: 32
  values: [10.01287, 6.409844, -1.793883, -8.695078, -9.365876, -9.365876, -8.85287, -8.207377, -7.422048]
- command: gr_lyonsdiff demodulate iq.cf32 --sample-rate 1M --center 143k --decimation 2 --output-rate
    125k
  file: iq_fm.f32
  length: 20
  values: [15777.56, -11976.55, -8394.917, 212086.2, 177564.9, 15534.76, 25589.04]
