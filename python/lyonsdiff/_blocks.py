# SPDX-License-Identifier: GPL-3.0-or-later
"""The block factories: they check the arguments, plan a kernel and hand it to an engine."""

import numpy as np

from . import _checks, _engines
from ._block_methods import Differentiator, Discriminator, FilterBlock, on_engine
from ._engines import plans
from ._filter import Kind, resolve

# With 255 taps or an odd length, GNU Radio's buffers for this many take up to 256 MiB each.
MAX_VLEN = 65536
MAX_FRAC_BITS = 32


def differentiator_ff(
    kind: Kind = "proposed",
    dt: float = 1.0,
    shift_only: bool = False,
    *,
    normalize: bool = True,
    vlen: int = 1,
    initial: str = "zeros",
    rounding: str = "truncate",
    frac_bits: int = 15,
    rate_tag: str = "",
    engine: str = "auto",
) -> Differentiator:
    """The derivative of a float stream, in input units per second.

    Output 0 lags the input by delay() samples, and tags move with it. The optional output 1
    is the input, delayed to match. The message port "dt" takes a number or (key . number).

    Args:
        kind: "proposed", "reference", "central", a Filter or a sequence of taps.
        dt: seconds between samples. The output is the FIR sum / (gain * dt).
        shift_only: run the multiplier-free integer datapath bit for bit, then scale once.
        normalize: False leaves the filter's gain in.
        vlen: elements per item. Each is its own signal over time.
        initial: what came before the first sample: "zeros", or "hold" to repeat it.
        rounding: with shift_only, "truncate" floors every shift and "nearest" rounds once.
        frac_bits: with shift_only, the input is rounded to multiples of 2**-frac_bits.
        rate_tag: the key of tags that set dt to 1 / value, such as "rx_rate".
        engine: "native", "python", or "auto" for native where it is installed.
    """
    return _floating(
        "ff", kind, dt, shift_only, normalize, vlen, initial, rounding, frac_bits, rate_tag, engine
    )


def differentiator_cc(
    kind: Kind = "proposed",
    dt: float = 1.0,
    shift_only: bool = False,
    *,
    normalize: bool = True,
    vlen: int = 1,
    initial: str = "zeros",
    rounding: str = "truncate",
    frac_bits: int = 15,
    rate_tag: str = "",
    engine: str = "auto",
) -> Differentiator:
    """The derivative of a complex stream. Ports and arguments are differentiator_ff's."""
    return _floating(
        "cc", kind, dt, shift_only, normalize, vlen, initial, rounding, frac_bits, rate_tag, engine
    )


def differentiator_ss(
    kind: Kind = "proposed",
    *,
    vlen: int = 1,
    initial: str = "zeros",
    rounding: str = "truncate",
    engine: str = "auto",
) -> FilterBlock:
    """The shift-only datapath, from int16 to int16 counts that saturate.

    Multiply by 1 / (gain * dt) for units per second. Stream ports and arguments are as for
    differentiator_ff. Interleaved 16-bit IQ is vlen=2.
    """
    return _integer("ss", kind, vlen, initial, rounding, engine)


def differentiator_si(
    kind: Kind = "proposed",
    *,
    vlen: int = 1,
    initial: str = "zeros",
    rounding: str = "truncate",
    engine: str = "auto",
) -> FilterBlock:
    """As differentiator_ss, from int16 to int32, which leaves room for the filter's growth."""
    return _integer("si", kind, vlen, initial, rounding, engine)


def differentiator_ii(
    kind: Kind = "proposed",
    *,
    vlen: int = 1,
    initial: str = "zeros",
    rounding: str = "truncate",
    engine: str = "auto",
) -> FilterBlock:
    """As differentiator_ss, from int32 to int32."""
    return _integer("ii", kind, vlen, initial, rounding, engine)


def fm_discriminator_cf(
    gain: float = 1.0, kind: Kind = "proposed", *, engine: str = "auto"
) -> Discriminator:
    """Instantaneous frequency in radians per sample, times gain, delay() samples late.

    It computes Im(conj(x) * x') / |x|**2, limited to +-pi and 0 where x is 0. Centre the signal
    on 0 Hz first. A gain of samp_rate / (2 * pi * deviation) makes the deviation read 1.
    """
    chosen, runner = resolve(kind), _engines.choose(engine)
    block = on_engine(Discriminator, runner)(
        "fm_discriminator_cf",
        runner.discriminator(chosen.delay, *plans.discriminator(chosen)),
        width=1,
        hold=False,
        aligned=False,
        dt_range=None,
        rate_tag="",
    )
    block._filter = chosen
    block.set_gain(gain)
    return block


def _floating(
    suffix: str,
    kind: Kind,
    dt: float,
    shift_only: bool,
    normalize: bool,
    vlen: int,
    initial: str,
    rounding: str,
    frac_bits: int,
    rate_tag: str,
    engine: str,
) -> Differentiator:
    chosen, runner = resolve(kind), _engines.choose(engine)
    rounding = plans.checked_rounding(rounding)
    frac_bits = _checks.integer("frac_bits", frac_bits, 0, MAX_FRAC_BITS)
    if not isinstance(rate_tag, str):
        raise TypeError(_checks.complaint("rate_tag", "a tag key as a string, or ''", rate_tag))
    if _checks.flag("shift_only", shift_only):
        kernel = runner.quantized(chosen.delay, *plans.shifted(chosen, rounding), frac_bits)
        scaling = plans.Scaling(1 / plans.divisor(chosen, normalize))
    else:
        pairs, scaling = plans.folded(chosen, normalize, np.float32)
        kernel = runner.folded(chosen.delay, pairs, 32)
    block = on_engine(Differentiator, runner)(
        f"differentiator_{suffix}",
        kernel,
        # With real taps, a complex signal is two real ones.
        width=_checked_vlen(vlen) * (2 if suffix == "cc" else 1),
        hold=_holds(initial),
        aligned=True,
        dt_range=scaling.dt_range,
        rate_tag=rate_tag,
    )
    block._filter, block._scaling, block._factor = chosen, scaling, scaling.factor
    block.set_dt(dt)
    return block


def _integer(
    suffix: str, kind: Kind, vlen: int, initial: str, rounding: str, engine: str
) -> FilterBlock:
    chosen, runner = resolve(kind), _engines.choose(engine)
    input_bits, output_bits = ({"s": 16, "i": 32}[letter] for letter in suffix)
    terms, final_shift = plans.shifted(chosen, rounding)
    word_bits = plans.word_bits(terms, input_bits)
    block = on_engine(FilterBlock, runner)(
        f"differentiator_{suffix}",
        runner.integer(chosen.delay, terms, final_shift, input_bits, word_bits, output_bits),
        width=_checked_vlen(vlen),
        hold=_holds(initial),
        aligned=True,
        dt_range=None,
        rate_tag="",
    )
    block._filter = chosen
    return block


def _checked_vlen(vlen: int) -> int:
    return _checks.integer("vlen", vlen, 1, MAX_VLEN)


def _holds(initial: str) -> bool:
    return _checks.choice("initial", initial, ("zeros", "hold")) == "hold"
