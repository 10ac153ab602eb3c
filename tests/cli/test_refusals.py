"""Bad input gets one message with its cause and place, and nothing is lost."""

from pathlib import Path

import pytest

LINES = {
    "aging": "aging fit synthetic_panel.csv --model model.toml",
    "covid": "covid simulate --scenario scenario.toml --households 5000",
    "demography": "demography solve synthetic_country.csv --model model.toml",
    "disability": "disability fit synthetic_people.csv --model model.toml",
    "insurance": "insurance evaluate --model model.toml",
    "mismatch": "mismatch measure synthetic_panel.csv",
}


def refusal(cli, study, file, old, new):
    cli(f"{study} example .")
    text = Path(file).read_text("utf-8")
    assert old in text
    Path(file).write_text(text.replace(old, new, 1), "utf-8")
    message = cli(LINES[study] + " --out out", 1).stderr.splitlines()[-1]
    assert message.startswith("Error: ")
    assert file in message
    assert not Path("out").exists()
    return message


@pytest.mark.parametrize(
    ("study", "old", "new", "words"),
    [
        ("aging", "measures", "mesures", "'mesures' in factors.skill. The nearest is 'measures'"),
        ("aging", '"translog"', '"translogg"', "The nearest is 'translog'"),
        ("aging", '"translog"', "\"__import__('os').mkdir('out')\"", "The nearest is"),
        ("aging", "format_version = 1", "format_version = 2", "upgrade the package"),
        ("aging", '"words"', "“words”", "straight quotes"),
        ("disability", "sign = -1", "sign = 2", "indices.capacity.sign is 2"),
        ("disability", 'outcome = "disabled"', "", "The key 'outcome' is missing"),
        ("insurance", "risk_aversion", "riskaversion", "The nearest is 'risk_aversion'"),
        ("insurance", "cap = 0.9", 'cap = "high"', "policy.cap is 'high', but must be a number"),
        ("insurance", "assets = 60", "assets = 1_000_000_000", "GiB of memory"),
        ("demography", "= 45", "= 1_000_000_000_000", "GiB of memory"),
        ("covid", "work_attendance", "work_atendance", "work_attendance"),
        ("covid", "start = 2021-04-06", "start = 2022-04-06", "outside the simulated period"),
    ],
)
def test_fault_in_a_model_file(cli, study, old, new, words):
    file = "scenario.toml" if study == "covid" else "model.toml"
    assert words in refusal(cli, study, file, old, new)


@pytest.mark.parametrize(
    ("study", "file", "old", "new", "words"),
    [
        ("mismatch", "panel", "Care,", "Care,-", "row 3, column searchers"),
        ("mismatch", "panel", "Care", "Building", "row 3: repeats the t '2018-01' and sector"),
        ("aging", "panel", "0001,8", "0001,7", "row 3, column period: '7' is none of 6, 8"),
        ("disability", "people", "\n0,", "\n2,", "column disabled: '2' is none of 0, 1"),
        ("demography", "country", ",0.", ",99.", "row 2, column survival"),
    ],
)
def test_fault_in_a_table(cli, study, file, old, new, words):
    assert words in refusal(cli, study, f"synthetic_{file}.csv", old, new)


@pytest.mark.parametrize(
    "line",
    [
        "covid simulate --scenario scenario.toml --households 1000000000000",
        "covid simulate --scenario scenario.toml --households 5000 --runs 1000000000000",
        "mismatch measure synthetic_panel.csv --sampling-rate 1 --bootstrap 1000000000000",
        "demography solve synthetic_country.csv --transition --periods 1000000000000",
        "insurance optimize --choose age --knots 1000000000000",
    ],
)
def test_size_beyond_any_machine(cli, line):
    cli(f"{line.split()[0]} example .")
    message = cli(line, 1).stderr
    assert "GiB of memory" in message or "knots" in message


def test_example_overwrites_nothing_unasked(cli):
    Path("model.toml").write_text("mine")
    assert "model.toml exists" in cli("aging example .", 1).stderr
    assert [path.read_text() for path in Path().iterdir()] == ["mine"]
    cli("aging example . --overwrite")
    assert "factors" in Path("model.toml").read_text()


def test_results_overwrite_nothing_unasked(cli):
    cli("mismatch example .")
    line = LINES["mismatch"] + " --out out"
    cli(line)
    before = Path("out/result.json").read_text("utf-8")
    assert "--overwrite" in cli(f"{line} --alpha 0.3", 1).stderr
    assert Path("out/result.json").read_text("utf-8") == before

    Path("out/result.json").write_text(before.replace("tables/means.csv", "tables/old.csv"))
    for name in ("old", "mine"):
        Path(f"out/tables/{name}.csv").touch()
    cli(f"{line} --alpha 0.3 --overwrite")
    assert Path("out/tables/mine.csv").exists()
    assert not Path("out/tables/old.csv").exists()


def test_folder_that_cannot_be_written_is_refused_before_the_work(cli):
    cli("mismatch example .")
    done = cli(LINES["mismatch"] + " --out synthetic_panel.csv/out", 1)
    assert ("Cannot write to" in done.stderr, done.stdout) == (True, "")
