# SPDX-License-Identifier: GPL-3.0-or-later
"""What comes before the demodulator: centring a recording, filtering it and decimating it."""

import argparse
import math

import numpy as np

from .. import _checks
from .._types import Array
from . import channel, options
from .channel import DEFAULT_CUTOFF, LOWEST_CUTOFF, Channel
from .files.chunks import with_progress
from .files.recording import Chunks, Recording
from .messages import note, warn
from .quantities import frequency

# A real signal's image starts 2 * centre - cutoff from the centre, and the channel filter's
# stopband starts at about 1.22 * cutoff. So the cutoff can be up to this fraction of the centre.
MIRROR_FREE_CUTOFF = 0.9
FOR_AUDIO = (
    "To demodulate a real channel, give the signal's --centre and --cutoff in Hz, such as "
    "--centre 1900 --cutoff 1000 for SSTV"
)


def add_receiver(parser: argparse.ArgumentParser, deviation_help: str) -> None:
    group = parser.add_argument_group("the receiver")
    group.add_argument("--deviation", type=frequency, metavar="HZ", help=deviation_help)
    group.add_argument(
        "--centre",
        "--center",
        type=frequency,
        default=0,
        metavar="HZ",
        help="the signal's offset from where the radio was tuned (default 0), or its centre "
        "frequency in a real channel",
    )
    options.keep_abbreviations(parser, "--centre", "--ce", "--cent", type=frequency)
    group.add_argument(
        "--cutoff",
        type=frequency,
        metavar="HZ",
        help="low-pass filter at this distance from the centre "
        f"(default when decimating: {DEFAULT_CUTOFF} of the new rate)",
    )
    group.add_argument(
        "--decimation",
        type=int,
        default=1,
        metavar="N",
        help="decimate before demodulating; the whole FM signal must fit the new rate (default 1)",
    )
    group.add_argument("--remove-dc", action="store_true", help="subtract the file's mean first")


class Receiver:
    """Yields the recording as complex baseband. `layout` and `gain` are for the demodulator."""

    def __init__(
        self, recording: Recording, args: argparse.Namespace, delayed: bool = False
    ) -> None:
        """With `delayed`, the channel filter is a flowgraph's: one stage, with its group delay."""
        self._recording, layout, self._delayed = recording, recording.layout, delayed
        _check_channels(recording, args)
        nyquist = layout.rate / 2
        decimation = _checks.integer("--decimation", args.decimation, 1, channel.MAX_DECIMATION)
        self.layout = layout.decimated(decimation)._replace(is_complex=False)
        deviation = 1 if args.deviation is None else args.deviation
        self.gain = self.layout.rate / (
            2 * math.pi * _checks.positive("--deviation", deviation, "in Hz")
        )
        allowed = f"an offset from where the radio was tuned, within +-{nyquist:.10g} Hz"
        centre = _checks.real("--centre", args.centre, -nyquist, nyquist, allowed)
        if not layout.is_complex:
            _checks.between("--centre", centre, 0, nyquist, "in Hz for a real signal")
        self._shift = centre / layout.rate  # In cycles per sample.

        cutoff = channel.cutoff_for(args, layout.rate, decimation)
        self._channel = None if cutoff is None else self._channel_filter(cutoff, args)
        self._warn_if_the_signal_may_not_fit(cutoff, args)
        if not layout.is_complex:
            _warn_of_the_mirror_image(centre, args.cutoff, nyquist)
        self._mean = self._mean_of_the_file() if args.remove_dc else 0

    def chunks(self) -> Chunks:
        """Columns of complex64."""
        chunks = self._centred()
        return self._channel.filtered(chunks, self._delayed) if self._channel else chunks

    def _channel_filter(self, cutoff: float, args: argparse.Namespace) -> Channel:
        rate, decimation = self._recording.layout.rate, self.layout.decimation
        if self._delayed:
            factor = 1 if channel.is_wide_enough(cutoff, rate) else None
        else:
            factor = channel.first_stage_factor(cutoff, rate, decimation)
        if factor:
            return Channel(self._recording, cutoff, decimation, factor)

        fix = f"Give a --cutoff of {LOWEST_CUTOFF * rate:g} or more"
        if self._delayed:
            fix += ", or use `gr_lyonsdiff demodulate`"
        elif advised := channel.advised_decimation(args, rate):
            fix = f"Give --decimation {advised}"
        problem = f"a cutoff of {cutoff:g} Hz is too narrow for a decimation of {decimation}"
        raise ValueError(f"{problem} at {rate:.10g} S/s. {fix}")

    def _centred(self) -> Chunks:
        """Removes the mean, and mixes the centre frequency down to 0 Hz."""
        turns = 0.0  # The mixer's phase at the start of a chunk, in cycles.
        wave: Array = np.empty(0)
        for rows in self._recording.read():
            x: Array = np.ascontiguousarray(rows, np.float32)
            x = x.view(np.complex64) if self._recording.layout.is_complex else x
            if self._mean:
                x = x - np.complex64(self._mean)
            if self._shift:
                if len(wave) < len(x):
                    n = np.arange(len(x))[:, None]
                    wave = np.exp(-2j * np.pi * self._shift * n).astype(np.complex64)
                x = x * wave[: len(x)] * np.complex64(np.exp(-2j * np.pi * turns))
                turns = (turns + self._shift * len(x)) % 1
            yield x

    def _mean_of_the_file(self) -> complex:
        recording = self._recording
        recording.need_two_passes("--remove-dc")
        total, count = 0j, 0
        for rows in with_progress("Finding the mean", recording.read(), recording.layout.length):
            total += complex(*np.einsum("ij->j", rows, dtype=float))
            count += len(rows)
        if not np.isfinite(total):
            raise ValueError(f"{recording.path} holds NaN or infinity, so --remove-dc has no mean")
        return total / max(count, 1)

    def _warn_if_the_signal_may_not_fit(
        self, cutoff: float | None, args: argparse.Namespace
    ) -> None:
        kept = min(self.layout.rate / 2, cutoff or math.inf)
        if cutoff is not None and cutoff > kept:
            warn(
                f"--cutoff is above the Nyquist frequency after decimating (half the new rate, "
                f"{kept:g} Hz), so other signals may alias"
            )
        if args.deviation is not None and args.deviation > kept:
            warn(
                f"the deviation is {args.deviation:g} Hz, but only {kept:g} Hz on either side of "
                "the centre reach the demodulator, so the result is distorted. "
                "Check --sample-rate, --cutoff and --decimation"
            )
        elif args.deviation is None and args.cutoff is None and self.layout.decimation > 1:
            note(f"decimating keeps {kept:g} Hz on either side of the centre: the signal must fit")


def _check_channels(recording: Recording, args: argparse.Namespace) -> None:
    """FM needs one IQ channel, or one real channel with the signal's place in it."""
    layout = recording.layout
    if layout.channels == 1 and (layout.is_complex or (args.centre and args.cutoff is not None)):
        return
    if layout.is_complex:
        advice = "FM needs one IQ channel, so take that out of the file first"
        if recording.container == "raw":
            advice += ". If they are vectors of consecutive samples, give --channels 1"
    elif layout.channels == 1:
        advice = FOR_AUDIO
        if recording.container == "raw":
            advice += ". If it holds I and Q in turn, give --channels 2 --iq instead"
    else:
        # sox would not know how many channels any other file has.
        tool = "`sox IN OUT remix 1`" if recording.container == "sound" else "NumPy"
        advice = f"For audio, take one channel first, as with {tool}. {FOR_AUDIO}"
        if layout.channels == 2:
            advice = f"Give --iq only if they are I and Q. {advice}"
    raise ValueError(f"{recording.path} has {layout.describe_channels()}. {advice}")


def _warn_of_the_mirror_image(centre: float, cutoff: float, nyquist: float) -> None:
    """A real signal's spectrum is mirrored about 0 Hz, and about the Nyquist frequency."""
    largest = MIRROR_FREE_CUTOFF * min(centre, nyquist - centre)
    if cutoff > largest * (1 + 1e-5):  # The figure below is rounded.
        warn(
            f"--cutoff {cutoff:g} lets in the real signal's mirror image, which distorts the "
            f"result. Give --cutoff {largest:g} or less"
        )
