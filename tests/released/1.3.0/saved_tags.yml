# The offsets of the tags that version 1.3.0 delivered to each sink of saved.grc.
classic_0: [0, 13, 26]
counts_0: [0, 13, 26]
delayed_0: [2, 15, 28]
packets_0: [0, 4, 9]
phase_0: [0, 13, 26]
