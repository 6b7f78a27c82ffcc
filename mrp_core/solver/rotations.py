"""Augmented rotations, the columns of the master problem. One for each tail makes a plan."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mrp_core.domain.plan import Decisions, PlacedCheck
from mrp_core.solver.network import NONE, Flags, Floats, Ints, Network
from mrp_core.solver.pricing.terms import ANYONE, Restrictions

UNCOVERED, SHORT, CHECKS, CHANGES = range(4)  # the order of a Score


class Rotations(NamedTuple):
    tail: Ints
    lines: Ints  # [rotation, day]; NONE when idle, and on day 0
    work: Ints  # [rotation, night] -> set of checks
    station: Ints  # [rotation, night]
    counts: Ints  # [rotation, level]

    @classmethod
    def empty(cls, network: Network, count: int = 0) -> Rotations:
        lines, work, station = np.zeros((3, count, network.schedule.days + 1), np.int64)
        return cls(np.zeros(count, np.int64), lines, work, station, np.zeros((count, 4), np.int64))

    @property
    def size(self) -> int:
        return len(self.tail)

    def take(self, which: Ints | Flags) -> Rotations:
        index = np.flatnonzero(which) if which.dtype == bool else which
        return Rotations(*(array.take(index, axis=0) for array in self))

    def join(self, *others: Rotations) -> Rotations:
        return Rotations(*(np.concatenate(arrays) for arrays in zip(self, *others, strict=True)))

    def distinct(self) -> Rotations:
        _, first = np.unique(np.column_stack([self.tail, self.lines, self.work]), axis=0, return_index=True)
        return self.take(np.sort(first))

    def replacing(self, others: Rotations) -> Rotations:
        """This plan with some tails' rotations replaced."""
        plan = Rotations(*(array.copy() for array in self))
        for array, new in zip(plan, others, strict=True):
            array[others.tail] = new
        return plan

    def flown(self) -> Ints:
        return np.extract(self.lines != NONE, self.lines)

    def owners(self, unflown: Ints) -> Ints:
        """Each line's tail in this plan, or else its entry in `unflown`."""
        owner = unflown.copy()
        rotation, day = np.nonzero(self.lines != NONE)
        owner[self.lines[rotation, day]] = self.tail[rotation]
        return owner

    def score(self, lines_to_cover: int) -> Ints:
        score: Ints = self.counts.sum(axis=0)
        score[UNCOVERED] = lines_to_cover - np.count_nonzero(self.lines != NONE)
        return score

    def obey(self, limits: Restrictions) -> Flags:
        """Which rotations keep to the decisions taken, capacity aside."""
        must_fly, must_do = limits.must_fly[self.tail], limits.must_do[self.tail]
        flies = self.lines == NONE
        if limits.owner.size:
            owner, tail = limits.owner[self.lines], self.tail[:, None]
            flies |= ((owner == ANYONE) | (owner == tail)) & limits.may_fly[tail, self.lines]
        works = (self.work & must_do == must_do) & (self.work & limits.must_not_do[self.tail] == 0)
        return np.asarray(np.all(flies & works & ((must_fly == NONE) | (must_fly == self.lines)), axis=1))

    def visits(self, network: Network) -> tuple[Ints, Ints, Floats]:
        """Each night in a hangar: the rotation, the site and the man-hours."""
        fleet = network.fleet
        rotation, night = np.nonzero(self.work)
        done = self.work[rotation, night, None] >> np.arange(fleet.size.shape[1]) & 1
        man_hours = (done * fleet.man_hours[fleet.size[self.tail[rotation]]]).sum(axis=1)
        return rotation, fleet.site[night, self.station[rotation, night]], man_hours


def to_decisions(network: Network, plan: Rotations) -> Decisions:
    case = network.case
    assignments: dict[str, str] = {}
    checks = []
    for tail, lines, work, stations in zip(*(array.tolist() for array in plan[:4]), strict=True):
        name = case.tails[tail].name
        assignments |= {network.lines[line].name: name for line in lines if line != NONE}
        checks += [
            PlacedCheck(name, check.name, case.date_of(night), network.stations[stations[night]])
            for night, done in enumerate(work)
            if done
            for bit, check in enumerate(network.programmes[tail])
            if done >> bit & 1
        ]
    return Decisions(
        {line.name: assignments[line.name] for line in case.lines if line.name in assignments}, tuple(checks)
    )
