import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import mrp_core
from mrp_core.tables import write_case
from tests.evenings import bad_day

MANUAL = Path(__file__).parents[1] / "docs" / "commands.md"
PROMISED = """Audit Breach Case Decisions InputError MrpError NoPlanError PlacedCheck Plan ReadOptions Rules Score audit
published_audit read_case read_plan sample_path solve write_plan write_workbook"""


def test_every_promised_name_is_there_and_in_the_manual():
    assert set(PROMISED.split()) <= set(mrp_core.__all__)
    for name in mrp_core.__all__:
        assert getattr(mrp_core, name).__name__ == name
        assert f"`{name}" in MANUAL.read_text()
    with pytest.raises(AttributeError):
        mrp_core.solver_settings  # noqa: B018


def test_importing_and_asking_for_help_load_no_heavy_library():
    script = "import sys, mrp_core.cli; mrp_core.Rules(); mrp_core.cli.main(['--help']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numba", "numpy", "polars", "pyscipopt", "streamlit", "plotly", "xlsxwriter"} & set(loaded)


def test_the_manual_s_example_runs(tmp_path, monkeypatch, capsys):
    write_case(bad_day(), tmp_path / "tonight")
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", MANUAL.read_text(), re.DOTALL).group(1), {})
    assert "optimal Score(uncovered=1, short=0, checks=1, changes=5)" in capsys.readouterr().out
    assert mrp_core.read_plan("plan.json", mrp_core.read_case("tonight")).assignments["Y1"] == "N1"
    assert "Work orders" in openpyxl.load_workbook("plan.xlsx").sheetnames
