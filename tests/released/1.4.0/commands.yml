# What the commands of version 1.4.0 wrote for the files of released_inputs.py.
- command: gr_lyonsdiff demodulate audio.wav --centre 1900 --cutoff 1000
  file: audio_fm.wav
  length: 160
  values: [85.72941, 146.151, 139.67, 104.6825, 66.28253, 25.81066, -16.49297, -57.60078, -94.45197, -124.2893,
    -144.3322, -152.8708, -149.3015, -133.9968, -108.4008, -74.68626, -35.1339, 7.115138, 48.98928, 86.34415,
    113.892, 143.7794, 185.558, 151.117, 140.5948, 156.1544, 166.593]
- command: gr_lyonsdiff demodulate audio.wav --centre 1900 --cutoff 900 --decimation 2 --deviation 400
    -o audio.f32
  file: audio.f32
  length: 80
  values: [0.2317519, 0.3666089, 0.1649578, -0.04139547, -0.2373687, -0.3603927, -0.3735419, -0.2721661,
    -0.08746498, 0.1230098, 0.2809286, 0.4440469, 0.4579782, 0.4440469, 0.3692388, 0.3426336]
