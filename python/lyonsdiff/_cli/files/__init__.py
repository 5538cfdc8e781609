# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading and writing recordings, a chunk at a time.

identify.py decides what a file is, and returns a Recording, which yields arrays of samples. The
formats are in raw.py, sound.py, sigmf.py and meta_sink.py, and beside.py finds their metadata.
chunks.py runs a filter across those chunks, and first_stage.py decimates them before a narrow one.
output.py writes the results to the files that output_names.py chooses, and replacement.py puts
those in place.
"""
