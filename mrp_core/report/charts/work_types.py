"""One look for each type of check, the same on every chart. All one-off tasks share a look."""

from __future__ import annotations

from typing import NamedTuple

from mrp_core.domain.audit import CheckRecord
from mrp_core.domain.case import Case
from mrp_core.report.charts.theme import ORANGE, PATTERNS, PINK, YELLOW, plain

_COLOURS = (ORANGE, "#3CC29E", YELLOW, "#B39DDB", "#C8A27C", "#A5C956")  # all light enough for dark lettering


class WorkType(NamedTuple):
    label: str  # ready for Plotly
    colour: str
    pattern: str


TASK = WorkType("One-off task", PINK, "+")


def work_types(case: Case) -> dict[str, WorkType]:
    names = sorted({check.name for check in case.checks})
    return {
        name: WorkType(f"{plain(name)} check", _COLOURS[index % len(_COLOURS)], PATTERNS[index % len(_COLOURS)])
        for index, name in enumerate(names)
    }


def type_of(record: CheckRecord, types: dict[str, WorkType]) -> WorkType:
    return TASK if record.is_task else types[record.placed.check]
