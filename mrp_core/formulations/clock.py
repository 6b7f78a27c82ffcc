"""The time limit and the stop request, as the long loops see them."""

from __future__ import annotations

import math
import time
from collections.abc import Callable


class TimeUp(Exception):
    """The deadline has passed or a stop was asked for."""


class Clock:
    def __init__(self, time_limit: float = math.inf, should_stop: Callable[[], bool] | None = None) -> None:
        self._start = time.perf_counter()
        self._should_stop = should_stop
        self.deadline = time_limit
        self.stopped = False

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    @property
    def left(self) -> float:
        return max(0.0, self.deadline - self.seconds)

    def is_up(self) -> bool:
        self.stopped = self.stopped or bool(self._should_stop and self._should_stop())
        return self.stopped or self.left == 0

    def check(self) -> None:
        if self.is_up():
            raise TimeUp
