# SPDX-License-Identifier: GPL-3.0-or-later
"""Races between blocks: source > head > block > null sink, with default buffers."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from gnuradio import analog, blocks, fft, filter, gr, lyonsdiff
from timing import Contender, long_filter, rate

Maker = Callable[[], Any]  # Of a block, or of a list of blocks in a row.
# A run's speed depends on where its threads happen to land, so many short runs beat a few long.
BYTES_PER_RUN, RUNS_PER_ROUND = 48_000_000, 9
LONG = (129, 255, 511, 1023, 2047, 4801, 8191, 11111, 19201, 32001, 48001, 480001)  # Taps.
LONG_IN_EVERY_FORM = (4801, 48001, 480001)  # These also run as `_cc`, with `period`, and on phase.
# Each is a number of taps, and a decimation.
LONG_AND_DECIMATING = [(2047, by) for by in (2, 4, 10, 30, 100)] + [(19201, 100), (19201, 1000)]


class DoNothing(gr.sync_block):
    def __init__(self) -> None:
        super().__init__("do nothing", [np.float32], [np.float32])

    def work(self, input_items: list[Any], output_items: list[Any]) -> int:
        return len(output_items[0])


def in_flowgraph(
    make: Maker,
    item_size: int,
    vlen: int = 1,
    share: float = 1,
    source: Maker | None = None,
    least_buffer: int = 0,
) -> Contender:
    """Slow blocks get a share of the samples, so that all runs take about as long.

    The default source gives zeros at no cost, which leaves a block's own cost least hidden.
    """
    items = int(share * BYTES_PER_RUN) // (item_size * vlen)

    def run() -> float:
        made = make()
        chain = made if isinstance(made, list) else [made]
        size_in = chain[0].input_signature().sizeof_stream_item(0)
        size_out = chain[-1].output_signature().sizeof_stream_item(0)
        flowgraph, head = gr.top_block(), blocks.head(size_in, items)
        if least_buffer:
            head.set_min_output_buffer(0, least_buffer)
        flowgraph.connect(
            source() if source else blocks.null_source(size_in),
            head,
            *chain,
            blocks.null_sink(size_out),
        )
        return rate(items * vlen, flowgraph.run)

    return run


def copy(item_size: int, vlen: int = 1) -> dict[str, Contender]:
    return {"`copy`": in_flowgraph(partial(blocks.copy, item_size * vlen), item_size, vlen)}


def stock_filters(suffix: str, item_size: int) -> dict[str, Contender]:
    taps = list(lyonsdiff.PROPOSED.taps)
    return {
        f"`{name}`": in_flowgraph(
            partial(getattr(filter, f"{name}_{suffix}"), 1, taps), item_size, share=0.25
        )
        for name in ("fir_filter", "fft_filter")
    }


def two_stages(bandwidth: float, decimation: int) -> Maker:
    """A stock low-pass that keeps the passband flat and free of aliases, and then our block."""
    width = 1 / decimation - 2 * bandwidth
    taps = filter.firdes.low_pass_2(1, 1, 0.5 / decimation, width, 60, fft.window.WIN_KAISER, 5.7)
    chosen = lyonsdiff.design_low_noise(bandwidth * decimation)
    return lambda: [filter.fir_filter_fff(decimation, taps), lyonsdiff.differentiator_ff(chosen)]


def stock_demodulator(make_filter: Callable[..., Any], chosen: Any, decimation: int) -> list[Any]:
    """The stock pair gets the same filter, which on first differences is our taps' running sum."""
    sums = np.cumsum(chosen.taps[:-1]).tolist()
    return [analog.quadrature_demod_cf(1), make_filter(decimation, sums)]


def in_chunks(make: Maker, items: int) -> Maker:
    """As behind a sound card or a radio, which hands over a few hundred items at a time."""

    def limited() -> Any:
        block = make()
        block.set_max_noutput_items(items)
        return block

    return limited


def long_races(on_fm: Callable[[Maker], Contender]) -> Iterator[dict[str, Contender]]:
    """Low-noise filters with no decimation, against the stock FFT filter with the same taps."""
    on_floats = partial(in_flowgraph, item_size=4, share=0.5)
    on_complex = partial(in_flowgraph, item_size=8, share=0.5)

    def fft_filter(taps: int) -> dict[str, Contender]:
        return {
            "`fft_filter`": on_floats(partial(filter.fft_filter_fff, 1, long_filter(taps).taps))
        }

    def ours(taps: int, engine: str = "native", **options: Any) -> Maker:
        return partial(lyonsdiff.differentiator_ff, long_filter(taps), engine=engine, **options)

    for taps in LONG:
        yield {f"`_ff`, {taps:,} taps": on_floats(ours(taps)), **fft_filter(taps)}
    for taps in LONG_IN_EVERY_FORM:
        chosen = long_filter(taps)
        yield {
            f"`_cc`, {taps:,} taps": on_complex(
                partial(lyonsdiff.differentiator_cc, chosen, engine="native")
            ),
            "`fft_filter`": on_complex(partial(filter.fft_filter_ccf, 1, chosen.taps)),
        }
        wrapping = on_floats(ours(taps, period=360))
        yield {f"`_ff`, {taps:,} taps, `period`": wrapping, **fft_filter(taps)}
        yield {
            f"phase, {taps:,} taps": on_fm(
                partial(lyonsdiff.phase_differentiator_cf, 1, chosen, engine="native")
            ),
            "`quadrature_demod_cf`, then `fft_filter`": on_fm(
                partial(stock_demodulator, filter.fft_filter_fff, chosen, 1)
            ),
        }
    short = partial(lyonsdiff.differentiator_ff, engine="native")
    for taps in (48001, 480001):
        yield {
            f"`_ff`, {taps:,} taps, in chunks of 512": on_floats(in_chunks(ours(taps), 512)),
            "5 taps in such chunks": on_floats(in_chunks(short, 512)),
        }
    yield {
        "`_ff`, 4,801 taps, `vlen` 1024": on_floats(ours(4801, vlen=1024), vlen=1024, share=4),
        "`vlen` 1": on_floats(ours(4801)),
    }
    python = on_floats(ours(48001, "python"), share=0.05)
    yield {"`_ff`, 48,001 taps, Python engine": python, **fft_filter(48001)}


def decimating_races(on_fm: Callable[[Maker], Contender]) -> Iterator[dict[str, Contender]]:
    on_floats = partial(in_flowgraph, item_size=4, share=0.5)
    for taps, decimation in LONG_AND_DECIMATING:
        chosen = long_filter(taps)
        ours = partial(lyonsdiff.differentiator_ff, chosen, decimation=decimation, engine="native")
        timed = partial(on_floats, share=min(0.5, 128 * decimation / taps))
        yield {
            f"`_ff`, {taps:,} taps, by {decimation:,}": on_floats(ours),
            "`fir_filter`": timed(partial(filter.fir_filter_fff, decimation, chosen.taps)),
            "`fft_filter`": on_floats(partial(filter.fft_filter_fff, decimation, chosen.taps)),
            "two stages": on_floats(two_stages(2 / taps, decimation)),
        }
    for taps, decimation in ((2047, 100), (19201, 1000)):
        ours = partial(lyonsdiff.differentiator_ff, long_filter(taps), decimation=decimation)
        name = f"`_ff`, {taps:,} taps, by {decimation:,}, with a 1 MiB input buffer"
        yield {
            name: on_floats(partial(ours, engine="native"), least_buffer=2**18),
            "the default buffer": on_floats(partial(ours, engine="native")),
        }

    for suffix, taps, decimation in (
        ("ff", 5, 2),
        ("ff", 5, 4),
        ("cc", 5, 2),
        ("ff", 33, 2),
        ("ff", 255, 3),
    ):
        chosen = long_filter(taps) if taps > 5 else lyonsdiff.PROPOSED
        ours = partial(getattr(lyonsdiff, f"differentiator_{suffix}"), chosen, engine="native")
        on_items = partial(on_floats, item_size=4 if suffix == "ff" else 8)
        yield {
            f"`_{suffix}`, {taps} taps, by {decimation}": on_items(
                partial(ours, decimation=decimation)
            ),
            "undecimated": on_items(ours),
        }

    audio = lyonsdiff.design_low_noise(15e3, decimation=5, fs=240e3)
    yield {
        "FM, 240 to 48 kS/s": on_fm(
            partial(lyonsdiff.phase_differentiator_cf, 1, audio, decimation=5, engine="native")
        ),
        "`quadrature_demod_cf`, then `fir_filter`": on_fm(
            partial(stock_demodulator, filter.fir_filter_fff, audio, 5)
        ),
        "`keep_one_in_n`": on_fm(partial(blocks.keep_one_in_n, 8, 5)),
    }


def races() -> Iterator[dict[str, Contender]]:
    """In each race, ours comes first."""

    def ours(
        name: str, item_size: int, vlen: int = 1, share: float = 1, **options: Any
    ) -> Contender:
        make = partial(getattr(lyonsdiff, f"differentiator_{name}"), vlen=vlen, engine="native")
        return in_flowgraph(partial(make, **options), item_size, vlen, share)

    yield {"`_ff`": ours("ff", 4), **copy(4), **stock_filters("fff", 4)}
    yield {"`_cc`": ours("cc", 8), **copy(8), **stock_filters("ccf", 8)}
    for name, wider in (("ss", 2), ("si", 4), ("ii", 4)):
        yield {f"`_{name}`": ours(name, wider), **copy(wider)}
    yield {"`_ff`, `shift_only`": ours("ff", 4, shift_only=True), **copy(4)}
    for vlen in (2, 1024):
        yield {f"`_ff`, `vlen` {vlen}": ours("ff", 4, vlen), **copy(4, vlen)}
    yield {"`_ff`, `period`": ours("ff", 4, period=360), **copy(4)}
    yield {"`_ff`, 13 taps": ours("ff", 4, kind=long_filter(13)), **copy(4)}

    # The stock arctangent returns early on zeros, so the demodulators get a real signal.
    signal = np.exp(75j * np.sin(2 * np.pi * np.arange(480) / 480)).tolist()
    on_fm = partial(
        in_flowgraph, item_size=8, share=0.5, source=partial(blocks.vector_source_c, signal, True)
    )
    for name in ("phase_differentiator_cf", "fm_discriminator_cf"):
        yield {
            f"`{name}`": on_fm(partial(getattr(lyonsdiff, name), engine="native")),
            "`quadrature_demod_cf`": on_fm(partial(analog.quadrature_demod_cf, 1.0)),
        }

    yield from long_races(on_fm)
    yield from decimating_races(on_fm)

    python = partial(lyonsdiff.differentiator_ff, engine="python")
    yield {
        "`_ff`, Python engine": in_flowgraph(python, 4, share=0.1),
        "an empty Python block": in_flowgraph(DoNothing, 4, share=0.1),
    }
