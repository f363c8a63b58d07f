"""No test here may touch the database: pytest-django fails any that does."""

import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from tests.examples import SAMPLES

RUNS = {
    "scorecard": ["--shares", "5000000", "--cutoff", "2024-11-01"],
    "title-contribution": ["--shares", "500.000", "--cutoff", "30/04/2024"],
    "rank-seniority": ["--shares", "692215", "--cutoff", "2014-09-30", "--seniority-from", "2009-07-01"],
}


def run(preset, *more, file=None):
    out, err = StringIO(), StringIO()
    file = file or SAMPLES / f"roster-{preset}.csv"
    call_command("allocate", str(file), "--preset", preset, *RUNS[preset], *more, stdout=out, stderr=err)
    return out.getvalue(), err.getvalue()


def changed(tmp_path, preset, old, new):
    file = tmp_path / "roster.csv"
    file.write_text((SAMPLES / f"roster-{preset}.csv").read_text().replace(old, new))
    return file


@pytest.mark.parametrize("preset", RUNS)
def test_each_sample_gives_its_expected_file(preset):
    results = json.loads(run(preset, "--format", "json")[0])
    expected = json.loads((SAMPLES / f"roster-{preset}.expected.json").read_text())
    assert [{key: each[key] for key in ("code", "eligible", "shares")} for each in results] == expected
    assert all(bool(each["reasons"]) != each["eligible"] for each in results)


def test_a_total_over_the_issue_is_a_warning_on_standard_error():
    out, err = run("scorecard", "--format", "json", "--steps")
    assert json.loads(out)[0]["steps"][-1]["result"] == 616_000
    assert "5.054.000" in err
    assert "5.000.000" in err
    assert run("rank-seniority")[1] == ""


def test_a_sheet_may_use_the_vietnamese_labels(tmp_path):
    file = changed(tmp_path, "scorecard", "chair,parent", "chu tich HĐQT,Công ty mẹ")
    assert run("scorecard", file=file)[0] == run("scorecard")[0]


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("Phạm Minh Bích,chair,parent", "Phạm Minh Bích,chair,II", ["Phạm Minh Bích", "Nhóm công ty", "2"]),
        ("Lê Văn Giang,ceo", "Lê Văn Giang,boss", ["boss", "Chức danh", "8"]),
        ("NV00002", "NV00001", ["NV00001", "3"]),
        (
            "10.0,9.8,9.0,7.0,1.1,600000\nNV00002",
            "12,9.8,9.0,7.0,1.1,600000\nNV00002",
            ["Vai trò chiến lược", "12"],
        ),
    ],
)
def test_a_faulty_row_exits_2_and_names_its_row_column_and_cause(tmp_path, old, new, named):
    with pytest.raises(CommandError) as error:
        run("scorecard", file=changed(tmp_path, "scorecard", old, new))
    assert error.value.returncode == 2
    assert all(each in str(error.value) for each in named)


@pytest.mark.parametrize(
    "options", [["--shares", "0"], ["--cutoff", "31/02/2024"], ["--seniority-from", "2030-01-01"]]
)
def test_a_bad_option_is_named(options):
    with pytest.raises(CommandError, match=options[0]):
        run("scorecard", *options)
