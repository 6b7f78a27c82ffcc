"""Large-neighbourhood search: free a few dozen tails that the relaxation would mix, and plan them again."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mrp_core.solver.dive import dive
from mrp_core.solver.network import NONE, Flags, Floats
from mrp_core.solver.relaxation import Relaxation
from mrp_core.solver.rotations import UNCOVERED, Rotations

FIRST_SIZE, SMALLEST_SIZE = 20, 12
GROWTH, SHRINKAGE = 1.08, 0.97
FIRST_STIFFNESS = 0.1
FEWEST_ROUNDS, MOST_ROUNDS = 6, 20
PACE, PULL = 0.06, 0.02
WORTHWHILE_GAIN = 0.9
CHANCE_OF_LINES = 0.5
CHANCE_TO_JUMP = 0.15


class Neighbourhoods:
    """Sizes adapt: they grow while no gain is in sight, and shrink while dives fail to collect one."""

    def __init__(
        self, guide: Relaxation, standing: Callable[[Rotations], list[float]], focus: Floats | None = None
    ) -> None:
        self.guide, self._standing, self._focus = guide, standing, focus
        self.size = float(FIRST_SIZE)
        self.exhausted = False  # not even all tails together promise a gain
        self._support = guide.rotations.take(guide.share > 0.01)
        self._share = guide.share[guide.share > 0.01]
        self._of_tail: dict[int, list[int]] = defaultdict(list)
        self._on_line: dict[int, list[int]] = defaultdict(list)
        for column, (tail, lines) in enumerate(
            zip(self._support.tail.tolist(), self._support.lines.tolist(), strict=True)
        ):
            self._of_tail[tail].append(column)
            for line in lines:
                self._on_line[line].append(column)

    def improve(self, plan: Rotations, level: int) -> Rotations:
        """A plan that is no worse, from one neighbourhood; chosen and sized for a gain on `level`."""
        free = self._choose(plan, level == UNCOVERED)
        master = self.guide.master.without(plan.take(~free))
        score = master.score(plan.take(free))
        relaxation = self.guide.restricted_to(master)
        relaxation.add(plan.take(free))
        relaxation.stiffness = replace(relaxation.stiffness, common=FIRST_STIFFNESS)
        cost = float(
            score @ master.weights + np.maximum(0, score - master.caps).sum() * relaxation.price_of_breaking_a_cap
        )
        worthwhile = max(WORTHWHILE_GAIN, (master.weights[level] or relaxation.price_of_breaking_a_cap) / 2)
        for rounds in range(MOST_ROUNDS):
            relaxation.run_round()
            if relaxation.estimate > cost - worthwhile:
                self.exhausted = bool(free.all())
                self._resize(GROWTH)
                return plan
            if rounds >= FEWEST_ROUNDS and relaxation.doubt_about(relaxation.estimate) < relaxation.scale:
                break
        found = dive(
            relaxation,
            lambda: PACE,
            self.guide.random.random() < CHANCE_OF_LINES,
            PULL * (level != UNCOVERED),
            cost + 0.5,
        )
        other = plan.replacing(found) if found else plan
        if self._standing(other) >= self._standing(plan):
            self._resize(SHRINKAGE if worthwhile == WORTHWHILE_GAIN else GROWTH)
        return other if self._standing(other) <= self._standing(plan) else plan

    def _resize(self, factor: float) -> None:
        self.size = min(max(self.size * factor, SMALLEST_SIZE), max(1, len(self.guide.master.tails)))

    def _choose(self, plan: Rotations, to_cover: bool) -> Flags:
        """Start where the plan falls short of the relaxation. Follow the rotations that it prefers to their owners."""
        random, network = self.guide.random, self.guide.master.network
        owner = plan.owners(np.full(network.line_count + 1, NONE))  # the spare entry answers for an idle day's NONE
        regret = (self.guide.regret(plan) if self._focus is None else self._focus) + 1e-3
        free = np.zeros(plan.size, bool)
        members: list[int] = []

        def admit(*tails: int) -> None:
            for tail in tails:
                if tail != NONE and not free[tail]:
                    free[tail] = True
                    members.append(int(tail))

        def follow(columns: list[int]) -> None:
            if columns:
                column = columns[_draw(random, self._share[columns])]
                admit(self._support.tail[column], *owner[self._support.lines[column]])

        # Covering a line takes a lucky few tails more often than it takes many, and small tries are cheap.
        size = self.size * (SMALLEST_SIZE / self.size) ** (random.random() * to_cover)
        uncovered = np.flatnonzero(owner[:-1] == NONE)
        if to_cover and len(uncovered):
            line = uncovered[_draw(random, np.maximum(1e-3, 1 - self.guide.uncovered[uncovered]))]
            follow(self._on_line[line])
            # Whoever stands idle that day, or leaves the same station, is the likeliest to take it.
            day = network.schedule.day[line]
            near = (plan.station[:, day - 1] == network.schedule.origin[line]) | (plan.lines[:, day] == NONE)
            admit(*random.permutation(np.flatnonzero(near & network.eligible[:, line]))[: round(size / 2)])
        while len(members) < min(plan.size, round(size)):
            if members and random.random() > CHANCE_TO_JUMP:
                tail = members[random.integers(len(members))]
                if self._of_tail[tail]:
                    follow(self._of_tail[tail])
                else:
                    admit(_draw(random, _meetings(plan, tail) * ~free + 1e-3))
            else:
                admit(_draw(random, regret * ~free))
                follow(self._of_tail[members[-1]])
        return free


def _meetings(plan: Rotations, tail: int) -> Floats:
    """For each tail, the nights that it spends at the same station as this one; more at a small station."""
    together = plan.station[:, :-1] == plan.station[tail, :-1]
    return np.asarray((together / np.sqrt(together.sum(axis=0))).sum(axis=1) ** 2)


def _draw(random: np.random.Generator, weights: Floats) -> int:
    totals = np.cumsum(weights)
    return int(np.searchsorted(totals, random.random() * totals[-1], side="right"))
