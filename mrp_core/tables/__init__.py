"""Reading and writing the tables of a case."""

from mrp_core.tables.options import ReadOptions
from mrp_core.tables.problems import CaseError, Problem, Question
from mrp_core.tables.reader import Reading, inspect_case, read_case
from mrp_core.tables.schema import TABLES
from mrp_core.tables.sheet import Sheet
from mrp_core.tables.writer import case_to_files, templates, write_case

__all__ = [
    "TABLES",
    "CaseError",
    "Problem",
    "Question",
    "ReadOptions",
    "Reading",
    "Sheet",
    "case_to_files",
    "inspect_case",
    "read_case",
    "templates",
    "write_case",
]
