# SPDX-License-Identifier: GPL-3.0-or-later
"""The block factories: they check the arguments, and choose a planner and an engine."""

from functools import partial

import numpy as np

from . import _checks, _engines
from ._block_classes import MAX_VLEN, Demodulator, Differentiator, FilterBlock, Stream, float_signal
from ._engines import plans
from ._filter import Kind
from ._messages import Message

MAX_FRAC_BITS = 32
INTEGER_BITS = {"s": 16, "i": 32}


def differentiator_ff(
    kind: Kind = "proposed",
    dt: _checks.Seconds = 1.0,
    shift_only: bool = False,
    *,
    normalize: bool = True,
    vlen: int = 1,
    initial: str = "zeros",
    rounding: str = "truncate",
    frac_bits: int = 15,
    rate_tag: str = "",
    rate_scale: float = 1.0,
    period: float | None = None,
    delay: int | None = None,
    decimation: int = 1,
    delay_tags: bool = True,
    engine: str = "auto",
) -> Differentiator:
    """The derivative of a float stream, in input units per second.

    The group delay of output 0 is delay() samples, and tags are delayed with it. Optional output 1
    is the input, delayed to match. The message port "dt" takes a number or (key . number).

    Args:
        kind: "proposed", "reference", "central", a Filter or a sequence of taps.
        dt: seconds between samples, or a duration. The output is the FIR sum / (gain * dt).
        shift_only: run the multiplier-free integer datapath bit for bit, then scale once.
        normalize: False leaves the filter's gain in.
        vlen: elements per item. Each is its own signal over time.
        initial: what came before the first sample: "zeros", or "hold" to repeat it.
        rounding: with shift_only, "truncate" floors every shift and "nearest" rounds once.
        frac_bits: with shift_only, the input is rounded to multiples of 2**-frac_bits.
        rate_tag: the key of tags that set dt to 1 / (value * rate_scale), such as "rx_rate".
            Give dt too, since it holds until the first tag arrives.
            A resampler moves such a tag but leaves its value, so after one, set rate_scale.
        rate_scale: this block's sample rate over the tagged one: 0.1 after decimating by 10.
        period: for an input that wraps, such as 360 for an angle in degrees.
        delay: the filter's delay or more, to line up with others or leave room for set_kind.
        decimation: compute only every Nth output. dt and delay still count input samples.
            design_low_noise(..., decimation=N) gives a filter that prevents aliasing.
        delay_tags: False leaves tags where a stock FIR filter does, as tagged packets need.
        engine: "native", "python", or "auto" for native where it is installed.
    """
    stream = _float_stream(1, dt, vlen, decimation, initial, delay_tags, rate_tag, rate_scale)
    planner = _float_planner(shift_only, normalize, rounding, frac_bits, period)
    stream = stream._replace(signal=float_signal(stream.vlen, period))
    name = "differentiator_ff"
    return Differentiator(name, _engines.choose(engine), planner, kind, delay, stream)


def differentiator_cc(
    kind: Kind = "proposed",
    dt: _checks.Seconds = 1.0,
    shift_only: bool = False,
    *,
    normalize: bool = True,
    vlen: int = 1,
    initial: str = "zeros",
    rounding: str = "truncate",
    frac_bits: int = 15,
    rate_tag: str = "",
    rate_scale: float = 1.0,
    delay: int | None = None,
    decimation: int = 1,
    delay_tags: bool = True,
    engine: str = "auto",
) -> Differentiator:
    """The derivative of a complex stream. As differentiator_ff, but with no period."""
    # With real taps, a complex signal is two real ones.
    stream = _float_stream(2, dt, vlen, decimation, initial, delay_tags, rate_tag, rate_scale)
    planner = _float_planner(shift_only, normalize, rounding, frac_bits, None)
    stream = stream._replace(signal=float_signal(stream.vlen, None))
    name = "differentiator_cc"
    return Differentiator(name, _engines.choose(engine), planner, kind, delay, stream)


def differentiator_ss(
    kind: Kind = "proposed",
    *,
    vlen: int = 1,
    initial: str = "zeros",
    rounding: str = "truncate",
    delay: int | None = None,
    delay_tags: bool = True,
    engine: str = "auto",
) -> FilterBlock:
    """The shift-only datapath, from int16 to int16 counts that saturate.

    Multiply by 1 / (gain * dt) for units per second. Stream ports and arguments are as for
    differentiator_ff. Interleaved 16-bit IQ is vlen=2.
    """
    return _integer("ss", kind, rounding, delay, _stream(vlen, initial, delay_tags), engine)


def differentiator_si(
    kind: Kind = "proposed",
    *,
    vlen: int = 1,
    initial: str = "zeros",
    rounding: str = "truncate",
    delay: int | None = None,
    delay_tags: bool = True,
    engine: str = "auto",
) -> FilterBlock:
    """As differentiator_ss, from int16 to int32, which leaves room for the filter's growth."""
    return _integer("si", kind, rounding, delay, _stream(vlen, initial, delay_tags), engine)


def differentiator_ii(
    kind: Kind = "proposed",
    *,
    vlen: int = 1,
    initial: str = "zeros",
    rounding: str = "truncate",
    delay: int | None = None,
    delay_tags: bool = True,
    engine: str = "auto",
) -> FilterBlock:
    """As differentiator_ss, from int32 to int32."""
    return _integer("ii", kind, rounding, delay, _stream(vlen, initial, delay_tags), engine)


def phase_differentiator_cf(
    gain: float = 1.0,
    kind: Kind = "proposed",
    *,
    delay: int | None = None,
    decimation: int = 1,
    delay_tags: bool = True,
    engine: str = "auto",
) -> Demodulator:
    """An FM demodulator: the filter on the signal's unwrapped phase.

    The output is radians per sample times gain, with a group delay of delay() samples. It is
    linear up to the Nyquist frequency on either side of 0 Hz. A gain of
    samp_rate / (2 * pi * deviation) makes the deviation read 1.

    The filter sets only the frequency response to the message. A low-noise one removes the noise
    above it, but comes after the arctangent, so it does not replace a channel filter: the input
    needs a carrier-to-noise ratio of about 10 dB. Before a stereo or RDS decoder, use
    design(53e3, 1e-3, fs=samp_rate), which is flat.
    With decimation, it computes only every Nth output. samp_rate is always this block's input rate.
    """
    planner = partial(plans.phase, gain=gain)
    decimation = _checks.decimation(decimation)
    stream = Stream(
        can_decimate=True, decimation=decimation, delay_tags=delay_tags, signal="carrier"
    )
    name = "phase_differentiator_cf"
    return Demodulator(name, _engines.choose(engine), planner, kind, delay, stream)


def fm_discriminator_cf(
    gain: float = 1.0,
    kind: Kind = "proposed",
    *,
    delay: int | None = None,
    delay_tags: bool = True,
    engine: str = "auto",
) -> Demodulator:
    """The classic FM discriminator, with no arctangent. Most users want phase_differentiator_cf.

    It computes Im(conj(x) * x') / |x|**2, limited to +-pi and 0 where x is 0, times gain. The
    filter's error becomes distortion, so centre the signal on 0 Hz first. Beyond the filter's
    peak, at 0.25 to 0.3 of the sample rate for Lyons', it inverts: a higher frequency reads lower.
    """
    planner = partial(plans.discriminator, gain=gain)
    name, stream = "fm_discriminator_cf", Stream(delay_tags=delay_tags, signal="carrier")
    return Demodulator(name, _engines.choose(engine), planner, kind, delay, stream)


def _float_planner(
    shift_only: bool, normalize: bool, rounding: str, frac_bits: int, period: float | None
) -> partial[plans.Plan]:
    normalize = _checks.flag("normalize", normalize)
    rounding = plans.checked_rounding(rounding)
    frac_bits = _checks.integer("frac_bits", frac_bits, 0, MAX_FRAC_BITS)
    period = plans.checked_period(period, np.float32)
    if not _checks.flag("shift_only", shift_only):
        return partial(plans.floating, normalize=normalize, period=period)
    if period is not None:
        allowed = Message("None with {@shift_only}, whose datapath does not wrap")
        raise ValueError(_checks.complaint("period", allowed, period))
    return partial(plans.quantized, normalize=normalize, rounding=rounding, frac_bits=frac_bits)


def _float_stream(
    values_per_element: int,
    dt: _checks.Seconds,
    vlen: int,
    decimation: int,
    initial: str,
    delay_tags: bool,
    rate_tag: str,
    rate_scale: float,
) -> Stream:
    if not isinstance(rate_tag, str):
        raise TypeError(_checks.complaint("rate_tag", "a tag key as a string, or ''", rate_tag))
    return _stream(vlen, initial, delay_tags)._replace(
        values_per_element=values_per_element,
        can_decimate=True,
        decimation=_checks.decimation(decimation),
        dt_port=True,
        dt=dt,
        rate_tag=rate_tag,
        rate_scale=_checks.positive("rate_scale", rate_scale, "a ratio of sample rates"),
    )


def _integer(
    suffix: str, kind: Kind, rounding: str, delay: int | None, stream: Stream, engine: str
) -> FilterBlock:
    bits_in, bits_out = (INTEGER_BITS[letter] for letter in suffix)
    planner = partial(plans.integer, rounding=rounding, input_bits=bits_in, output_bits=bits_out)
    name = f"differentiator_{suffix}"
    return FilterBlock(name, _engines.choose(engine), planner, kind, delay, stream)


def _stream(vlen: int, initial: str, delay_tags: bool) -> Stream:
    return Stream(
        vlen=_checks.integer("vlen", vlen, 1, MAX_VLEN),
        hold=_checks.choice("initial", initial, ("zeros", "hold")) == "hold",
        aligned=True,
        delay_tags=delay_tags,
    )
