"""Gathers problems and questions while a case is read, so that all are reported at once."""

from __future__ import annotations

from collections import Counter

from mrp_core.tables.limits import MOST_PROBLEMS
from mrp_core.tables.problems import SEVERITIES, Problem, Question, Severity


class UnreadableError(Exception):
    """A value or file cannot be read. The message gives the cause and the remedy; whoever catches it adds the place."""


class Findings:
    def __init__(self) -> None:
        self._problems: dict[Problem, None] = {}
        self._counts: Counter[tuple[Severity, str, str]] = Counter()
        self._questions: dict[tuple[str, str], Question] = {}

    def add(self, problem: Problem) -> None:
        if problem not in self._problems:
            place = problem.severity, problem.table, problem.file
            self._counts[place] += 1
            # Notices are never cut short: they are the record of what was changed or left out.
            if problem.severity == "notice" or self._counts[place] <= MOST_PROBLEMS:
                self._problems[problem] = None

    def ask(self, question: Question) -> None:
        self._questions.setdefault((question.option, question.subject), question)

    @property
    def has_errors(self) -> bool:
        return any(severity == "error" for severity, _, _ in self._counts)

    @property
    def problems(self) -> tuple[Problem, ...]:
        """Errors first, then by file and row."""
        listed = sorted(self._problems, key=lambda problem: (problem.file, problem.row or 0))
        for (severity, table, file), count in self._counts.items():
            if severity != "notice" and count > MOST_PROBLEMS:
                listed.append(Problem(severity, f"{count - MOST_PROBLEMS:,} more are not listed.", table, file))
        return tuple(sorted(listed, key=lambda problem: SEVERITIES.index(problem.severity)))

    @property
    def questions(self) -> tuple[Question, ...]:
        return tuple(self._questions.values())
