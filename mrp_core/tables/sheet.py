"""One table as text, as the user wrote it."""

from __future__ import annotations

from dataclasses import dataclass

import polars as pl


@dataclass(frozen=True, eq=False)
class Sheet:
    """`cells` has a text column for each header, and no blank rows."""

    table: str
    file: str  # "fleet.csv", or "week.xlsx [Fleet]"
    cells: pl.DataFrame
    row_numbers: tuple[int, ...]  # of each row of cells, in the file
    columns: dict[str, str]  # header -> the schema's column, for the headers that are read
    header_row: int = 1
    separator: str = ","  # empty for a sheet of a workbook

    @property
    def headers(self) -> list[str]:
        return self.cells.columns
