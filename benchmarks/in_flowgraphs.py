# SPDX-License-Identifier: GPL-3.0-or-later
"""Races between blocks: source > head > block > null sink, with default buffers."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from gnuradio import analog, blocks, filter, gr, lyonsdiff
from timing import Contender, long_filter, rate

Maker = Callable[[], Any]
BYTES_PER_RUN = 240_000_000


class DoNothing(gr.sync_block):
    def __init__(self) -> None:
        super().__init__("do nothing", [np.float32], [np.float32])

    def work(self, input_items: list[Any], output_items: list[Any]) -> int:
        return len(output_items[0])


def in_flowgraph(
    make: Maker, item_size: int, vlen: int = 1, share: float = 1, source: Maker | None = None
) -> Contender:
    """Slow blocks get a share of the samples, so that all runs take about as long.

    The default source gives zeros at no cost, which leaves a block's own cost least hidden.
    """
    items = int(share * BYTES_PER_RUN) // (item_size * vlen)

    def run() -> float:
        block = make()
        size_in = block.input_signature().sizeof_stream_item(0)
        size_out = block.output_signature().sizeof_stream_item(0)
        flowgraph = gr.top_block()
        flowgraph.connect(
            source() if source else blocks.null_source(size_in),
            blocks.head(size_in, items),
            block,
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
    for taps in (129, 255, 511, 1023, 2047):
        chosen, share = long_filter(taps), min(0.25, 128 / taps)
        fft = partial(filter.fft_filter_fff, 1, chosen.taps)
        yield {
            f"`_ff`, {taps} taps": ours("ff", 4, share=share, kind=chosen),
            "`fft_filter`": in_flowgraph(fft, 4, share=0.25),
        }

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

    python = partial(lyonsdiff.differentiator_ff, engine="python")
    yield {
        "`_ff`, Python engine": in_flowgraph(python, 4, share=0.1),
        "an empty Python block": in_flowgraph(DoNothing, 4, share=0.1),
    }
