title: gr-lyonsdiff
brief: Rick Lyons' differentiators as blocks, with the gain, units and tag delay right
description: |-
  Float, complex and bit-true multiplier-free differentiators, and an FM demodulator whose group
  delay is a whole number of samples. The module also designs accurate and low-noise filters,
  differentiates recordings, and writes Verilog.

  The filters come from Rick Lyons' article "A New Contender in the Digital Differentiator Race".
tags: [differentiator, filter, fixed point, fm]
author: [The gr-lyonsdiff contributors]
copyright_owner: [The gr-lyonsdiff contributors]
license: GPL-3.0-or-later
gr_supported_version: ['3.10']
file_format: 1
