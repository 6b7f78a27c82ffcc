"""The master problem: cover each line once, give each tail one rotation, keep within capacity and the caps.

Multipliers are prices: a rotation's reduced cost is its cost plus the multipliers of the rows that it uses.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mrp_core.solver.compiled import kernel, step
from mrp_core.solver.network import NEVER, NONE, Flags, Fleet, Floats, Ints, Network
from mrp_core.solver.pricing.terms import NOBODY, Prices, Restrictions
from mrp_core.solver.rotations import CHANGES, CHECKS, SHORT, UNCOVERED, Rotations

MOST_DIVISORS = 3


class Rows(NamedTuple):
    """Where the rows lie: lines, tails, each site's measures of capacity, and a cap for each level.

    A site has a row for slots, one for man-hours, and one for each common size of check. The latter is the
    man-hour row divided by that size and rounded down, which cuts off the fractions of a check that would not fit.
    """

    first_tail: int
    first_site: int
    first_cap: int
    divisors: Floats
    measure: Floats  # [measure, size]; the slot row (measure 0) counts visits instead

    @classmethod
    def of(cls, network: Network) -> Rows:
        fleet = network.fleet
        real = np.arange(fleet.size.shape[1]) < fleet.check_count[:, None]
        common = np.argsort(-np.bincount(fleet.size[real], minlength=len(fleet.man_hours)), kind="stable")
        divisors = fleet.man_hours[common][fleet.man_hours[common] > 0][:MOST_DIVISORS]
        scale = divisors[0] if len(divisors) else 1.0
        measure = np.vstack(
            [0 * fleet.man_hours, fleet.man_hours / scale, np.floor(fleet.man_hours / divisors[:, None])]
        )
        first_site = network.line_count + network.tail_count
        return cls(
            network.line_count, first_site, first_site + len(measure) * len(network.site_night), divisors, measure
        )

    @property
    def total(self) -> int:
        return self.first_cap + 4

    def site_capacity(self, limits: Restrictions) -> Floats:
        """[site, measure]"""
        scale = self.divisors[0] if len(self.divisors) else 1.0
        slots = np.where(limits.slots < NEVER // 2, limits.slots, np.inf)
        return np.column_stack(
            [slots, limits.man_hours / scale, np.floor(limits.man_hours[:, None] / self.divisors + 1e-9)]
        )


class Matrix(NamedTuple):
    """Sparse columns."""

    start: Ints
    row: Ints
    value: Floats


@dataclass(frozen=True)
class Master:
    """The master problem for some tails and lines; the whole case, or what a dive or a neighbourhood leaves free."""

    network: Network
    rows: Rows
    tails: Ints
    limits: Restrictions
    weights: Floats  # [level]
    caps: Floats  # [level]; infinite where there is none

    @classmethod
    def of(cls, network: Network) -> Master:
        caps = np.full(4, np.inf)
        if network.rules.max_changes is not None:
            caps[CHANGES] = network.rules.max_changes
        return cls(
            network, Rows.of(network), np.arange(network.tail_count), Restrictions.of(network), np.zeros(4), caps
        )

    @property
    def lines(self) -> Flags:
        """The lines to cover."""
        return np.asarray(self.limits.owner != NOBODY)

    @property
    def size(self) -> int:
        return len(self.tails) + int(np.count_nonzero(self.lines))

    def right_hand_side(self) -> Floats:
        """Infinite for a row that is not in the problem. Line and tail rows are equations, the others upper limits."""
        tails = np.full(self.network.tail_count, np.inf)
        tails[self.tails] = 1
        return np.concatenate(
            [np.where(self.lines, 1, np.inf), tails, self.rows.site_capacity(self.limits).ravel(), self.caps]
        )

    def without(self, settled: Rotations) -> Master:
        """What is left to decide once some tails have their rotations."""
        limits = self.limits.copy()
        limits.owner[settled.flown()] = NOBODY
        _, site, man_hours = settled.visits(self.network)
        np.subtract.at(limits.man_hours, site, man_hours)
        np.subtract.at(limits.slots, site, 1)
        free = np.ones(self.network.tail_count, bool)
        free[settled.tail] = False
        return replace(
            self, tails=self.tails[free[self.tails]], limits=limits, caps=self.caps - settled.counts.sum(axis=0)
        )

    def compatible(self, candidates: Rotations, most: int | None = None) -> Rotations:
        """Of admitted rotations, each in turn that fits beside those taken before it."""
        rotation, site, man_hours = candidates.visits(self.network)
        first_visit = np.searchsorted(rotation, np.arange(candidates.size + 1)).tolist()
        free_hours, free_slots = self.limits.man_hours.copy(), self.limits.slots.copy()
        taken: list[int] = []
        tails: set[int] = set()
        lines: set[int] = set()
        for index, (tail, its_lines) in enumerate(
            zip(candidates.tail.tolist(), candidates.lines.tolist(), strict=True)
        ):
            if len(taken) == most:
                break
            if tail in tails or not lines.isdisjoint(its_lines):
                continue
            visits = slice(first_visit[index], first_visit[index + 1])
            if np.all(man_hours[visits] <= free_hours[site[visits]]) and np.all(free_slots[site[visits]] > 0):
                free_hours[site[visits]] -= man_hours[visits]
                free_slots[site[visits]] -= 1
                taken.append(index)
                tails.add(tail)
                lines.update(line for line in its_lines if line != NONE)
        return candidates.take(np.array(taken, np.int64))

    def admits(self, rotations: Rotations) -> Flags:
        """Which rotations could be part of a solution."""
        free = np.zeros(self.network.tail_count, bool)
        free[self.tails] = True
        admitted: Flags = free[rotations.tail] & rotations.obey(self.limits)
        rotation, site, man_hours = rotations.visits(self.network)
        admitted[rotation[(man_hours > self.limits.man_hours[site]) | (self.limits.slots[site] < 1)]] = False
        return admitted

    def score(self, solution: Rotations) -> Ints:
        return solution.score(int(np.count_nonzero(self.lines)))

    def is_solved_by(self, solution: Rotations) -> bool:
        flown, rest = solution.flown(), self.without(solution).limits
        return bool(
            np.array_equal(np.sort(solution.tail), self.tails)
            and len(np.unique(flown)) == len(flown)
            and np.all(rest.man_hours >= 0)
            and np.all(rest.slots >= 0)
            and np.all(self.score(solution) <= self.caps)
        )

    def matrix(self, rotations: Rotations, right_hand_side: Floats) -> Matrix:
        """A column for leaving each line uncovered, then one for each rotation."""
        lines, days = self.network.line_count, self.network.schedule.days
        room = 2 * lines + rotations.size * (days + 4) + np.count_nonzero(rotations.work) * len(self.rows.measure)
        matrix = Matrix(np.zeros(lines + rotations.size + 1, np.int64), np.empty(room, np.int64), np.empty(room))
        write_columns(self.network.fleet, self.rows, right_hand_side, rotations, matrix)
        return matrix

    def costs(self, rotations: Rotations) -> Floats:
        """In the order of the matrix."""
        return np.concatenate(
            [np.full(self.network.line_count, self.weights[UNCOVERED]), rotations.counts @ self.weights]
        )

    def prices(self, multipliers: Floats, weights: Floats | None = None) -> Prices:
        rows = self.rows
        weights = (self.weights if weights is None else weights) + multipliers[rows.first_cap :]
        sites = multipliers[rows.first_site : rows.first_cap].reshape(-1, len(rows.measure))
        work = sites @ rows.measure + weights[CHECKS]
        return Prices(
            multipliers[: rows.first_tail].copy(),
            work,
            sites[:, 0].copy(),
            float(weights[SHORT]),
            float(weights[CHANGES]),
        )

    def tidy(self, multipliers: Floats, right_hand_side: Floats) -> Floats:
        """Multipliers with the signs that a bound needs, and none on the tail rows, which pricing itself keeps."""
        rows = self.rows
        tidy = np.where(np.isfinite(right_hand_side), multipliers, 0.0)
        tidy[rows.first_tail : rows.first_site] = 0
        tidy[rows.first_site :] = np.maximum(tidy[rows.first_site :], 0)
        tidy[: rows.first_tail] = np.maximum(
            tidy[: rows.first_tail], -self.weights[UNCOVERED] - tidy[rows.first_cap + UNCOVERED]
        )
        return tidy

    def lagrangian_bound(self, tidy_multipliers: Floats, right_hand_side: Floats, cheapest: Floats) -> float:
        """No solution costs less, given a lower bound on each tail's cheapest rotation at these multipliers."""
        present = np.isfinite(right_hand_side)
        return float(cheapest.sum() - tidy_multipliers[present] @ right_hand_side[present])


@step
def _enter(matrix: Matrix, right_hand_side: Floats, end: int, row: int, value: float) -> int:
    if value == 0 or right_hand_side[row] > NEVER:
        return end
    matrix.row[end], matrix.value[end] = row, value
    return end + 1


@kernel
def write_columns(fleet: Fleet, rows: Rows, right_hand_side: Floats, rotations: Rotations, matrix: Matrix) -> None:
    end = 0
    for line in range(rows.first_tail):
        if right_hand_side[line] < NEVER:
            end = _enter(matrix, right_hand_side, end, line, 1.0)
            end = _enter(matrix, right_hand_side, end, rows.first_cap + UNCOVERED, 1.0)
        matrix.start[line + 1] = end
    for column in range(len(rotations.tail)):
        tail = rotations.tail[column]
        end = _enter(matrix, right_hand_side, end, rows.first_tail + tail, 1.0)
        for night in range(rotations.lines.shape[1]):
            if rotations.lines[column, night] != NONE:
                end = _enter(matrix, right_hand_side, end, rotations.lines[column, night], 1.0)
            work = rotations.work[column, night]
            if work:
                first = rows.first_site + len(rows.measure) * fleet.site[night, rotations.station[column, night]]
                for measure in range(len(rows.measure)):
                    use = 0.0 if measure else 1.0
                    for check in range(fleet.check_count[tail]):
                        use += (work >> check & 1) * rows.measure[measure, fleet.size[tail, check]]
                    end = _enter(matrix, right_hand_side, end, first + measure, use)
        for level in range(SHORT, CHANGES + 1):
            end = _enter(matrix, right_hand_side, end, rows.first_cap + level, float(rotations.counts[column, level]))
        matrix.start[rows.first_tail + column + 1] = end
