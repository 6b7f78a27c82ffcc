"""Large-neighbourhood search: free a few dozen tails that the relaxation would mix, and plan them again."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from mrp_core.solver.dive import dive
from mrp_core.solver.incumbent import Incumbent
from mrp_core.solver.network import NONE, Flags
from mrp_core.solver.relaxation import Relaxation
from mrp_core.solver.rotations import UNCOVERED, Rotations
from mrp_core.solver.tune import P, log

FIRST_SIZE, SMALLEST_SIZE = P("NSIZE", 24), 6
OPENING_ROUNDS = P("NROUNDS", 12)
PACE = P("NPACE", 0.05)


class Neighbourhoods:
    """Sizes adapt: they grow while no gain is in sight, and shrink while dives fail to collect one."""

    def __init__(self, guide: Relaxation, incumbent: Incumbent, level: int) -> None:
        self.guide, self.incumbent, self.level = guide, incumbent, level
        self.size = float(FIRST_SIZE)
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

    def search_one(self) -> None:
        plan, whole = self.incumbent.rotations, self.guide.master
        assert plan is not None
        free = self._choose(plan)
        fixed, master = plan.take(~free), whole.without(plan.take(~free))
        current = float(master.score(plan.take(free)) @ master.weights)
        relaxation = self.guide.restricted_to(master)
        relaxation.add(plan.take(free))
        worth_it = current - P("GAIN", 0.9) * master.weights[self.level]
        for _ in range(OPENING_ROUNDS):
            relaxation.run_round()
            if relaxation.estimate > worth_it:
                self._resize(1.06)
                log("   lns", free.sum(), "no gain", _)
                return
        before = self.incumbent.rank(self.incumbent.score)
        found = dive(relaxation, lambda: PACE, P("NR", 2), current + 0.5 * master.weights[self.level])
        self.incumbent.offer(found and fixed.join(found))
        log(
            "   lns",
            free.sum(),
            round(current - relaxation.estimate, 2),
            found and master.score(found) - master.score(plan.take(free)),
        )
        if self.incumbent.rank(self.incumbent.score) == before:
            self._resize(P("SHRINK", 0.96))

    def _resize(self, factor: float) -> None:
        self.size = min(max(self.size * factor, SMALLEST_SIZE), len(self.guide.master.tails))

    def _choose(self, plan: Rotations) -> Flags:
        """Start where the plan falls short of the relaxation. Follow the rotations that it prefers to their owners."""
        random, network = self.guide.random, self.guide.master.network
        owner = np.full(network.line_count + 1, NONE)
        owner[plan.lines] = plan.tail[:, None]
        owner[NONE] = NONE
        regret = self.guide.regret(plan) + 1e-3
        free = np.zeros(plan.size, bool)
        wanted = min(plan.size, round(self.size))
        members: list[int] = []

        def follow(columns: list[int]) -> None:
            if columns:
                column = random.choice(columns, p=self._share[columns] / self._share[columns].sum())
                for tail in (self._support.tail[column], *owner[self._support.lines[column]]):
                    if tail != NONE and not free[tail]:
                        free[tail] = True
                        members.append(int(tail))

        uncovered = np.flatnonzero(owner[:-1] == NONE)
        if self.level == UNCOVERED and len(uncovered):
            follow(self._on_line[random.choice(uncovered)])
        while len(members) < wanted:
            count = len(members)
            if members and random.random() > P("JUMP", 0.15):
                follow(self._of_tail[members[random.integers(count)]])
            else:
                tail = random.choice(plan.size, p=regret * ~free / (regret * ~free).sum())
                free[tail] = True
                members.append(int(tail))
                follow(self._of_tail[tail])
        return free
