# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading and writing recordings, a chunk at a time.

identify.py decides what a file is, and returns a Recording, which yields arrays of samples.
chunks.py runs a filter across those chunks, and output.py writes the results.
"""
