from mrp_core.cli import main
from mrp_core.generator import generate_case
from mrp_core.tables import read_case, templates
from mrp_core.tables.writer import write_files
from tests.tables.files import files


def test_validate_lists_every_problem_and_exits_2(tmp_path, capsys):
    write_files(files(counters=("10.5", "ten"), tasks=("N1", "[b]N1")), tmp_path)
    assert main(["validate", str(tmp_path)]) == 2
    printed = capsys.readouterr().err
    assert 'counters.csv, row 2, column hours, value "ten"' in printed
    assert "[b]N1 is not in the fleet" in printed


def test_each_question_has_its_flag(tmp_path, capsys):
    awkward = files(
        schedule="line,date,Van,to,std,sta\nL1,01/03/2027,SEA,BASE1,0800,1000\nL1,01/03/2027,LAX,SEA,1500,1800",
        stations="station;man_hours\nSEA;1.000",
        tasks="tail,task,due,man_hours,ground_hours\nN1,Шасси,2027-03-09,1,1".encode("cp1251"),
    )
    write_files(awkward | {"old.csv": files()["tasks.csv"]}, tmp_path)
    flags = ["--date-order=dmy", "--column=Van=origin", "--zone=BASE1=-08:00", "--repair-gaps", "--decimal=comma"]
    flags += ["--encoding=cp1251", "--table=old.csv=ignore"]
    command = ["validate", str(tmp_path), "--times=local"]
    assert main([*command, *flags]) == 0
    assert "2 tails, 1 line, 3 legs" in capsys.readouterr().out
    for flag in flags:
        assert main([*command, *(other for other in flags if other != flag)]) == 2
        assert flag.partition("=")[0] in capsys.readouterr().err


def test_samples_go_by_name_from_any_folder(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["validate", "sample:small"]) == 0
    assert main(["validate", "sample:huge"]) == 2
    assert "small, paper-size" in capsys.readouterr().err


def test_generate_writes_a_case_and_keeps_another_unless_forced(tmp_path):
    command = ["generate", str(tmp_path / "case"), "--tails", "9", "--days", "3", "--no-tasks"]
    assert main(command) == main(command) == 0
    assert main([*command, "--seed", "1"]) == 2
    assert read_case(tmp_path / "case") == generate_case(9, 3, tasks=False)
    assert main([*command, "--templates", "--force"]) == 0
    assert {path.name: path.read_bytes() for path in (tmp_path / "case").iterdir()} == templates()
