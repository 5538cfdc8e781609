# SPDX-License-Identifier: GPL-3.0-or-later
"""Shares a long array's work among a few threads."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

MAX_THREADS = 4
COST_PER_THREAD = 2**17  # In the units of costs.py. Less does not pay for starting a thread.


def spans(whole: range, most: int) -> list[range]:
    """Cuts a range into parts of at most `most` items."""
    return [whole[start : start + most] for start in range(0, len(whole), most)]


def thread_count(cost: float) -> int:
    wanted = int(cost // COST_PER_THREAD)
    return min(wanted, MAX_THREADS, os.cpu_count() or 1) if wanted > 1 else 1


def run_all(tasks: Sequence[Callable[[], None]], threads: int) -> None:
    if min(threads, len(tasks)) < 2:
        for task in tasks:
            task()
        return
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda task: task(), tasks))
