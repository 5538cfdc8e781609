# SPDX-License-Identifier: GPL-3.0-or-later
"""Shares a long array's work among a few threads."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

MAX_THREADS = 4

Task = Callable[[], None]


def spans(first: int, end: int, most: int) -> list[tuple[int, int]]:
    return [(start, min(start + most, end)) for start in range(first, end, most)]


def thread_count(wanted: int) -> int:
    return max(min(wanted, MAX_THREADS, os.cpu_count() or 1), 1)


def run_all(tasks: Sequence[Task], threads: int) -> None:
    if min(threads, len(tasks)) < 2:
        for task in tasks:
            task()
        return
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda task: task(), tasks))
