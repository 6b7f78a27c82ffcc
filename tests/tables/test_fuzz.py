"""Damaged files give a case or our own problems, never an exception. MRP_FUZZ_ROUNDS sets how many are tried."""

import csv
import io
import os
import random
import re
import zipfile

import pytest

from mrp_core.tables import TABLES, ReadOptions, case_to_files, inspect_case, read_case
from tests.tables.files import TEXTS, files, rows_of, zipped
from tests.tables.test_workbooks import saved, workbook

ROUNDS = int(os.environ.get("MRP_FUZZ_ROUNDS", "60"))
TYPED = """
0 -1 1e99 1.500 1,500 999999 -999999 12:30 2400 47:59 00:10+9 23:00-9 0130L 2027-03-14 9999-12-31 1970-01-01 2199-12-31
01/02/03 13/01/2027 01/13/2027 07APR08 1st2027 46447.5 2027-03-01T24:00+14:00 yes cancelled AOG n/a all - * # ^a$ = '
="" N1 N2 A C L1 L3 SEA NAN B737 A|C | \u0663 \u00b2 \u0130 {0}
"""
WORDS = [*TYPED.split(), "", " ", '"', "\n", "\x00", "\ufeff", "9" * 5000, "MEL 1"]


def damaged_table(table, chance):
    rows = rows_of(table)
    for _ in range(chance.randint(1, 3)):
        row, move = chance.choice(rows), chance.random()
        if move < 0.55:
            row[chance.randrange(len(row))] = chance.choice(WORDS)
        elif move < 0.7:
            rows[0][chance.randrange(len(rows[0]))] = chance.choice(TABLES[table].columns).name
        elif move < 0.85:
            word = chance.choice(WORDS)
            rows = [[*rows[0], chance.choice(TABLES[table].columns).name], *([*each, word] for each in rows[1:])]
        else:
            rows.insert(chance.randrange(len(rows) + 1), list(row))
    csv.writer(text := io.StringIO(), delimiter=chance.choice(",,;\t")).writerows(rows)
    return text.getvalue()


def damaged_bytes(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(data) + 1)
        data[start : start + chance.choice([0, 1, 1, 9])] = chance.randbytes(chance.choice([0, 1, 1, 2]))
    return bytes(data)


def damaged_cells(chance):
    return files(**{table: damaged_table(table, chance) for table in chance.sample(list(TEXTS), chance.randint(1, 2))})


def damaged_text(chance):
    table = chance.choice(list(TEXTS))
    return files(**{table: damaged_bytes(TEXTS[table].encode(chance.choice(["utf-8", "utf-16"])), chance)})


def damaged_zip(chance):
    return {"case.zip": damaged_bytes(zipped(files()), chance)}


with zipfile.ZipFile(io.BytesIO(saved(workbook())["week.xlsx"])) as book:
    PARTS = {name: book.read(name).decode() for name in book.namelist() if not re.search("theme|docProps", name)}


def damaged_workbook(chance):
    name = chance.choice(list(PARTS))
    text = PARTS[name]
    for _ in range(chance.randint(1, 3)):
        start, end = chance.choice(list(re.finditer(r'(?<==")[^"]*|(?<=>)[^<]+', text))).span()
        text = text[:start] + chance.choice([*WORDS, "s", "b", "nan", "XFD1048576", "A0", "inlineStr"]) + text[end:]
    return {"week.xlsx": zipped(PARTS | {name: text})}


@pytest.mark.parametrize("damage", [damaged_cells, damaged_text, damaged_zip, damaged_workbook])
def test_damage_gives_only_our_own_problems(damage):
    for seed in range(ROUNDS * (3 if damage is damaged_cells else 1)):
        chance = random.Random(seed)
        options = ReadOptions(times=chance.choice([None, "local"]), repair_gaps=chance.random() < 0.3)
        reading = inspect_case(damage(chance), options)
        assert (reading.case is None) == any(problem.severity == "error" for problem in reading.problems), seed
        assert all(str(problem).isprintable() for problem in reading.problems), seed
        if reading.case:
            assert read_case(case_to_files(reading.case)) == reading.case, seed
