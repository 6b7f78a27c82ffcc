"""Gives each header of a sheet its column, and asks wherever a wrong guess or an unread column could be unsafe."""

from __future__ import annotations

import re
from collections.abc import Iterable

from mrp_core.tables.findings import Findings
from mrp_core.tables.headers import CHOSEN, FALLBACK, NEAR_MISS, OWN_NAME, Match, key_of, matches, resemblance, words
from mrp_core.tables.options import IGNORE, ReadOptions
from mrp_core.tables.problems import Problem, Question, Severity, shorten
from mrp_core.tables.schema import Table
from mrp_core.tables.sheet import Sheet

UNNAMED = "(column"
AIRPORT_OR_TIME = {"dep": "origin", "departure": "origin", "arr": "destination", "arrival": "destination"}
LONGER_UNITS = re.compile(r"\b(months?|mo|mths?|years?|yrs?|weeks?|wks?)\b")
SAYS_LEFT = re.compile(r"\b(remain\w*|left|to go)\b")
SAYS_USED = re.compile(r"\b(used|since)\b")


def map_columns(sheet: Sheet, table: Table, options: ReadOptions, findings: Findings) -> dict[str, str]:
    """Header -> column."""
    mapper = _Mapper(sheet, table, options, findings)
    mapper.assign()
    mapper.doubt_amounts_used()
    mapper.review_unread()
    return {header: mapper.columns[header] for header in sheet.headers if header in mapper.columns}


def ask_column(sheet: Sheet, table: Table, header: str, findings: Findings, likely: Iterable[str] = ()) -> None:
    names = dict.fromkeys([*likely, *table.column_by_name])
    choices = (*((name, name) for name in names), (IGNORE, "Leave it out"))
    findings.ask(
        Question("columns", f'What is the column "{header}" of {sheet.file}?', choices, f"{table.name}.{header}")
    )


class _Mapper:
    def __init__(self, sheet: Sheet, table: Table, options: ReadOptions, findings: Findings) -> None:
        self.sheet, self.table, self.findings = sheet, table, findings
        self.chosen = {header: choice for header in sheet.headers if (choice := options.column_for(table.name, header))}
        self.filled = {column.name for column in sheet.cells if (column != "").any()}
        self.columns: dict[str, str] = {}
        self.settled = {header for header, choice in self.chosen.items() if choice == IGNORE}

    def assign(self) -> None:
        claims = [
            (header not in self.filled and match.rank != CHOSEN, match, header)
            for header in self.sheet.headers
            for match in self._matches(header)
        ]
        holders: dict[str, tuple[int, str]] = {}
        order = list(self.table.column_by_name)
        for _, (rank, column), header in sorted(
            claims, key=lambda claim: (claim[0], claim[1].rank, order.index(claim[1].column))
        ):
            if header in self.columns or header in self.settled:
                continue
            if column not in holders:
                holders[column], self.columns[header] = (rank, header), column
                continue
            best, holder = holders[column]
            if header not in self.filled or self.sheet.texts(header) == self.sheet.texts(holder):
                self.settled.add(header)
            elif rank == best or (rank != FALLBACK and best != CHOSEN):
                is_tie = rank == best or self.table.column_by_name[column].kind != "name"
                outcome = "" if is_tie else ", which is read instead"
                message = f'Both this and "{holder}" could be {column}{outcome}.'
                self._ask(header, "error" if is_tie else "warning", message, column)

    def doubt_amounts_used(self) -> None:
        """FH under a heading such as "Remaining", or on a due list, may not be the hours used."""
        if self.table.name != "counters":
            return
        title, file = (" ".join(words(text)) for text in (self.sheet.title, self.sheet.file))
        for header, column in self.columns.items():
            if column not in ("hours", "cycles", "days") or header in self.chosen or header not in self.filled:
                continue
            is_due_list = bool(re.search(r"\bdue\b", f"{title} {file}")) and key_of(header) != column
            if (SAYS_LEFT.search(f"{title} {file}") or is_due_list) and not SAYS_USED.search(" ".join(words(header))):
                message = f"On a due list this could be the {column} used ({column}) or left ({column}_left)."
                self._ask(header, "error", message, column, f"{column}_left")

    def review_unread(self) -> None:
        unread = [name for name in self.sheet.headers if name not in self.columns and name not in self.settled]
        given = {column for header, column in self.columns.items() if header in self.filled}
        missing = [
            column for column in self.table.columns if column.required and column.name not in self.columns.values()
        ]
        for column in missing:
            nearest = max(unread, key=lambda header: resemblance(header, column), default="HEADER")
            example = nearest if resemblance(nearest, column) > 0.5 else "HEADER"
            message = (
                f"The column {column.name} is missing; the headers are: {shorten(', '.join(self.sheet.headers))}. "
                f'Add it, or say which one it is (--column "{self.table.name}.{example}={column.name}").'
            )
            self.findings.add(self.sheet.problem("error", message))
        for header in unread if missing else ():
            ask_column(self.sheet, self.table, header, self.findings, (column.name for column in missing))

        guarded = [column for column in self.table.columns if column.hints and column.name not in given]
        for header in (header for header in unread if header in self.filled):
            likeness, nearest = max(((resemblance(header, column), column.name) for column in guarded), default=(0, ""))
            if self.table.name in ("checks", "tasks") and LONGER_UNITS.search(" ".join(words(header))):
                self._ask(header, "error", "A calendar limit is read in days only: convert it.")
            elif likeness >= NEAR_MISS:
                self._ask(header, "error", f"This header is not known, but it looks like {nearest}.", nearest)
            elif header.startswith(UNNAMED) and header != self.sheet.headers[0]:
                self._ask(header, "warning", "Not read: the column has values but no header.")
            else:
                self.findings.add(self.sheet.problem("notice", "This column is not read.", header))
                self._doubt_groundings(header)

    def _doubt_groundings(self, header: str) -> None:
        dates = self.sheet.header_of("available_from")
        available = self.sheet.texts(dates) if dates else []
        for index, text in enumerate(self.sheet.texts(header) if self.table.name == "fleet" else ()):
            if re.search(r"(?i)\b(aog|grounded)\b", text) and not (available and available[index]):
                message = (
                    "This column is not read, so the tail is taken as fit to fly. If not, give its available_from."
                )
                row = self.sheet.row_numbers[index]
                self.findings.add(Problem("warning", message, "fleet", self.sheet.file, row, header, text))

    def _matches(self, header: str) -> list[Match]:
        if choice := self.chosen.get(header):
            return [] if choice == IGNORE else [Match(CHOSEN, choice)]
        if self.table.name == "schedule" and (airport := AIRPORT_OR_TIME.get(key_of(header))):
            values = self.sheet.distinct(header)
            if 2 * sum(bool(re.fullmatch(r"[^\W\d][^:/]*", value)) for value in values) > len(values):
                return [Match(OWN_NAME + 1, airport)]
        return matches(self.table, header)

    def _ask(self, header: str, severity: Severity, message: str, *likely: str) -> None:
        flag = f'--column "{self.table.name}.{header}='
        remedy = (
            f'Rename it, say what it is ({flag}{likely[0] if likely else "COLUMN"}") or leave it out ({flag}{IGNORE}").'
        )
        self.findings.add(self.sheet.problem(severity, f"{message} {remedy}", header))
        ask_column(self.sheet, self.table, header, self.findings, likely)
        self.settled.add(header)
