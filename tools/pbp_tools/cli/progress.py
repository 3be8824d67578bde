"""A line on the terminal that shows what a slow command is doing."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Generator
from contextlib import contextmanager
from itertools import cycle

_QUIET_SECONDS = 0.7
_TICK_SECONDS = 0.15


@contextmanager
def progress(task: str) -> Generator[Callable[[str], None]]:
    """Gives a function that renames the task. Shows nothing unless standard error is a terminal."""
    tasks, done, start = [task], threading.Event(), time.monotonic()

    def show() -> None:
        if done.wait(_QUIET_SECONDS):
            return
        for sign in cycle("|/-\\"):
            elapsed = time.monotonic() - start
            print(
                f"\r\033[K{sign} {tasks[-1]} ({elapsed:.0f} s)", end="", file=sys.stderr, flush=True
            )
            if done.wait(_TICK_SECONDS):
                break
        print("\r\033[K", end="", file=sys.stderr, flush=True)

    thread = threading.Thread(target=show, daemon=True)
    if sys.stderr.isatty():
        thread.start()
    try:
        yield tasks.append
    finally:
        done.set()
        if thread.is_alive():
            thread.join()
