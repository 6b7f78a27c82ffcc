import csv
import io
import random
from dataclasses import replace
from datetime import timedelta

import pytest

from mrp_core.tables import case_to_files, read_case, write_case
from tests.builders import random_case
from tests.tables.files import CLEAN, TEXTS, files, rewritten

ODD_NAMES = ["=1+1", "+A", "-2", "@x", "'=y", "'z", 'a"b', "a,b", "a;b", "007", "1E5", "NAN", "Ünï 機", "<b>x</b>"]


@pytest.mark.parametrize("seed", range(60))
def test_random_cases_are_read_back_as_written(seed):
    case = random_case(seed, tails=1 + seed % 5, days=1 + seed % 4)
    assert read_case(case_to_files(case)) == case


@pytest.mark.parametrize("seed", range(15))
def test_odd_names_come_back_and_never_start_a_formula(seed):
    plain = ["N1", "N2", "A", "C", "SEA", "L1", "B737", "MEL 1"]
    odd = dict(zip(plain, random.Random(seed).sample(ODD_NAMES, len(plain)), strict=True))
    escaped = {name: f"'{text}" if text.lstrip("'")[0] in "=+-@" else text for name, text in odd.items()}

    def rename(header, cell):
        first, *rest = cell.split("|")
        return "|".join([escaped.get(first, first), *(odd.get(item, item) for item in rest)])

    case = read_case(files(**rewritten(rename)))
    assert [tail.name for tail in case.tails] == [odd["N1"], odd["N2"]]
    assert case.stations[0].checks == {odd["A"], odd["C"]}
    written = case_to_files(case)
    assert read_case(written) == case
    cells = [cell for data in written.values() for row in csv.reader(io.StringIO(data.decode())) for cell in row]
    assert not [cell for cell in cells if cell.startswith(tuple("=+-@"))]


def test_days_without_flying_keep_their_place():
    case = replace(CLEAN, first_day=CLEAN.first_day - timedelta(days=1), last_day=CLEAN.last_day + timedelta(days=2))
    assert read_case(case_to_files(case)) == case
    assert read_case(case_to_files(replace(case, lines=()))) == replace(case, lines=())


def test_awkward_amounts():
    case = replace(CLEAN, tasks=(replace(CLEAN.tasks[0], man_hours=1.125, minutes_left=-7, cycles_left=0),))
    assert read_case(case_to_files(case)) == case


def test_writing_over_a_case_leaves_none_of_it(tmp_path):
    write_case(CLEAN, tmp_path / "case")
    write_case(replace(CLEAN, tasks=()), tmp_path / "case")
    assert read_case(tmp_path / "case") == replace(CLEAN, tasks=())
    assert sorted(path.stem for path in (tmp_path / "case").iterdir()) == sorted(TEXTS)
