"""A small clean case as text, and ways to write it otherwise."""

import csv
import io
import zipfile

from mrp_core.tables import ReadOptions, inspect_case, read_case

TEXTS = {
    "fleet": """tail,station,fleet,available_from,tags
N1,SEA,B737,,ETOPS|CAT3
N2,JFK,B737,2027-03-01 09:00,
""",
    "checks": """check,fleet,limit_hours,limit_cycles,limit_days,man_hours,ground_hours,includes
A,,50,40,8,12.5,4,
C,,1500,1200,180,80,26.5,A
""",
    "counters": """tail,check,hours,cycles,days
N1,A,10.5,5,2
N1,C,1234.5,1100,90
N2,A,40,30,6
N2,C,100,80,20
""",
    "stations": """station,man_hours,night,slots,checks,fleets
SEA,100,,2,A|C,
SEA,20,2027-03-01,1,A,
""",
    "schedule": """line,date,flight,origin,destination,departure,arrival,fleet,tail,needs,locked
L1,2027-03-01,ZZ1,SEA,LAX,2027-03-01 14:05,2027-03-01 17:00,B737,N1,ETOPS,yes
L1,2027-03-01,ZZ2,LAX,SEA,2027-03-01 22:00,2027-03-02 01:10,B737,N1,,
L2,2027-03-01,ZZ3,JFK,SEA,2027-03-01 13:00,2027-03-01 19:00,B737,N2,,
L3,2027-03-02,ZZ4,SEA,JFK,2027-03-02 15:00,2027-03-02 20:15,B737,N2,,
""",
    "planned_checks": """tail,check,night,station,locked
N2,A,2027-03-01,SEA,yes
""",
    "tasks": """tail,task,due,hours_left,cycles_left,man_hours,ground_hours,stations
N1,MEL 1,2027-03-04,20.5,,3,2,SEA
""",
}


def files(**changes):
    """The clean files, with a table's whole text, bytes, an (old, new) replacement or None given by its name."""
    result = {}
    for table, text in TEXTS.items():
        change = changes.get(table, text)
        if isinstance(change, tuple):
            assert change[0] in text
            change = text.replace(*change)
        if change is not None:
            result[f"{table}.csv"] = change.encode() if isinstance(change, str) else change
    return result


CLEAN = read_case(files())


def read(options=None, **changes):
    return read_case(files(**changes), ReadOptions(**options or {}))


def inspect(options=None, **changes):
    return inspect_case(files(**changes), ReadOptions(**options or {}))


def said(reading, severity):
    return [str(problem) for problem in reading.problems if problem.severity == severity]


def only(reading, severity):
    """The one problem of this severity. A case comes only without errors."""
    (text,) = said(reading, severity)
    assert (reading.case is None) == (severity == "error")
    return text


def rows_of(table):
    return list(csv.reader(io.StringIO(TEXTS[table])))


def rewritten(change=lambda header, cell: cell, separator=",", tables=TEXTS):
    """Tables with each cell of the body that is not blank passed through `change`."""
    texts = {}
    for table in tables:
        headers, *rows = rows_of(table)
        body = [[cell and change(header, cell) for header, cell in zip(headers, row, strict=True)] for row in rows]
        csv.writer(text := io.StringIO(), delimiter=separator).writerows([headers, *body])
        texts[table] = text.getvalue()
    return texts


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()
