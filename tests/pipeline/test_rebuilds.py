"""Change one thing, run the real command, and see what reruns."""

import re

import pytest
from pypdf import PdfReader

from dissertation.pipeline.files import atomic

APPLES = "src/dissertation/apples"
TEXT_OF_APPLES = {"chapter[apples]", "thesis", "gallery"}
ALL_OF_APPLES = TEXT_OF_APPLES | {"solve", "show", "study_scorecard[apples]", "scorecard"}


def solution(toy):
    return float(toy.read("bld/apples/results/solution.json"))


def test_first_build_makes_everything_and_says_so(built_toy):
    for name in ["thesis.pdf", "index.html", "apples/chapter.pdf", "apples/figures/line.png"]:
        assert (built_toy.root / "bld" / name).stat().st_size > 0
    assert solution(built_toy) == 6
    assert "[10/10] Succeeded: " in built_toy.first.output
    assert "Thesis:    bld/thesis.pdf" in built_toy.first.output
    assert "Of 2 findings, 1 matches and 1 is open." in built_toy.first.output
    assert "pears: restricted slot 'panel' is empty" in built_toy.first.output


def test_comments_unused_modules_and_moves_rerun_nothing(toy):
    toy.edit(f"{APPLES}/kernel.py", "    return", '    """Twice."""\n    # twice\n    return')
    toy.edit(f"{APPLES}/chapter/task_solve.py", "APPLES =", "# a comment\n\nAPPLES =")
    toy.edit(f"{APPLES}/unused.py", "1", "2")
    toy.edit("paper/apples.tex", "See", "% a comment\nSee")
    toy.edit("data/apples/study.toml", "title", "# a comment\ntitle")
    elsewhere = (toy.root / "data/raw").rename(toy.root / "elsewhere")
    build = toy.build(data=elsewhere)
    assert (build.code, build.ran) == (0, set())


def test_jitted_callee_in_another_file(toy):
    toy.edit(f"{APPLES}/model.py", "scale(x)", "1.0 * scale(x)")
    assert toy.build().ran == {"solve"}  # fills the cache here; the same bytes stop the cascade
    toy.edit(f"{APPLES}/kernel.py", "2.0", "3.0")
    assert toy.build(workers=2).ran == ALL_OF_APPLES
    assert solution(toy) == 9
    assert ",9,0.5,real_data,differs," in toy.read("bld/scorecard.csv")


def test_package_above_a_task(toy):
    toy.write("src/dissertation/pears/chapter/__init__.py", "SIZE = 1\n")
    assert toy.build().ran == {"count_unlike_apples"}


def test_number_of_workers(built_toy):
    assert "workers" not in built_toy.build(workers=1).output
    assert "Starting 3 workers" in built_toy.build(workers=3).output


def test_lists_as_arguments_do_not_tie_studies_together(toy):
    program = "def task_{0}(sizes={1}, produces=Study('{0}').result('sum.txt')):\n"
    program = f"from dissertation.pipeline.study import Study\n{program}"
    program += "    produces.write_text(str(sum(sizes)))\n"
    for study, sizes in [("apples", [1, 23]), ("pears", [4]), ("apples", [12, 3])]:
        toy.write(f"src/dissertation/{study}/chapter/task_sum.py", program.format(study, sizes))
        assert toy.build().ran - {"thesis"} == {study}  # which counts the tasks
    (toy.root / "src/dissertation/apples/chapter/task_sum.py").unlink()
    assert toy.build().ran == {"thesis"}


def test_parameter_table(toy):
    toy.write("data/apples/params.csv", "weight\n2\n")
    assert toy.build().ran == ALL_OF_APPLES
    assert solution(toy) == 12


def test_chapter_text(toy):
    toy.edit("paper/apples.tex", "The value", "Our value")
    assert toy.build().ran == TEXT_OF_APPLES


def test_profile(toy):
    assert toy.build(profile="paper").ran == ALL_OF_APPLES
    assert solution(toy) == 4
    toy.build(profile="smoke")  # Python's hash cannot tell -1.0 from -2.0
    assert solution(toy) == 5
    assert ",5,0.5,real_data,open,Smoke" in toy.read("bld/scorecard.csv")
    assert "mean nothing" in toy.read("bld/apples/tables/values.tex")


def test_missing_file_gives_a_labelled_stand_in_until_it_is_supplied(toy):
    prices = toy.root / "data/raw/apples/deep/down/prices.csv"
    kept = prices.rename(toy.root / "prices.csv")
    build = toy.build()
    assert build.ran == ALL_OF_APPLES
    assert build.output.count("http://127.0.0.1:1/prices.csv") == 1
    title_page = PdfReader(toy.root / "bld/thesis.pdf").pages[0].extract_text()
    assert "Chapter 1 (2 of 2 exhibits)" in " ".join(title_page.split())
    assert "1 of 1 public files were missing" in " ".join(title_page.split())
    assert ",10,0.5,stand_in,open," in toy.read("bld/scorecard.csv")
    assert "synthetic stand-in" in toy.read("bld/apples/tables/values.tex")
    kept.rename(prices)
    assert toy.build().ran == ALL_OF_APPLES
    assert ",6,0.5,real_data,matches," in toy.read("bld/scorecard.csv")


def test_restricted_file(toy):
    for age in (20, 30):
        toy.write("data/raw/pears/restricted/panel.csv", f"age\n{age}\n")
        build = toy.build()
        assert "count_unlike_apples" in build.ran
        assert not build.ran & {"solve", "show", "chapter[apples]"}
        assert f'"value": {age + 1}' in toy.read("bld/pears/results/numbers/main.json")
    assert "Stand-ins: none" in build.output


def test_k_selects_the_study_and_not_its_name_in_other_tasks(toy):
    build = toy.build("-k", "apples", "--force")
    assert build.ran == {"solve", "show", "study_scorecard[apples]", "chapter[apples]"}
    assert "bld/apples/chapter.pdf" in build.output
    assert toy.build().ran == set()  # and what it rebuilt has the same bytes


def test_thesis_alone_names_only_what_it_built(toy):
    (toy.root / "bld/scorecard.csv").unlink()
    build = toy.build("-k", "task_thesis")
    assert build.code == 0
    assert "Thesis: " in build.output
    assert "Scorecard: " not in build.output


@pytest.mark.parametrize("share", [0, 0.5])
def test_damaged_lock_and_database_cost_no_result(toy, share):
    lock = toy.read("pytask.lock")
    toy.write("pytask.lock", lock[: lock.find('"', int(share * len(lock))) + 1] * bool(share))
    toy.write(".pytask/pytask.sqlite3", bytes(4096))
    solved = (toy.root / "bld/apples/results/solution.json").stat().st_mtime_ns
    build = toy.build()
    assert build.code == 0
    assert "pytask.lock was empty or damaged" in build.output
    assert (toy.root / "bld/apples/results/solution.json").stat().st_mtime_ns == solved
    assert toy.build().ran == set()


def test_what_an_urgent_task_needs_runs_first(toy):
    program = "import pytask\nfrom dissertation.pipeline.project import BLD\n"
    needs = dict.fromkeys("abcdefgh", "None") | {"y": "BLD / 'h'", "z": "BLD / 'y'"}
    for name, need in needs.items():
        program += "@pytask.mark.try_first\n" * (name == "z")
        program += f"def task_{name}(need={need}, produces=BLD / '{name}'):\n    produces.touch()\n"
    toy.write(f"{APPLES}/chapter/task_order.py", program)
    started = re.findall(r"Succeeded: \S+::task_(\w+)", toy.build("-k", "task_order").output)
    assert started[:3] == ["h", "y", "z"]


def test_interrupted_write_keeps_the_previous_product(toy):
    toy.edit(
        f"{APPLES}/chapter/task_solve.py",
        "    write_json(",
        "    import os\n"
        "    from dissertation.pipeline.files import atomic\n"
        "    with atomic(produces) as half:\n"
        "        half.write_text('7')\n"
        "        if os.environ.get('DISSERTATION_CRASH'):\n"
        "            os._exit(9)\n"
        "    write_json(1 + ",
    )
    assert toy.build(crash=1).code == 9
    assert solution(toy) == 6
    assert toy.build("-k", "solve").ran == {"solve"}
    assert solution(toy) == 7


def test_failed_write_leaves_no_litter(tmp_path):
    with pytest.raises(ZeroDivisionError), atomic(tmp_path / "product.txt") as temporary:
        temporary.write_text("half")
        raise ZeroDivisionError
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"profile": "quick"}, "DISSERTATION_PROFILE is 'quick'; it must be one of smoke"),
        ({"data": "nowhere"}, "DISSERTATION_DATA is 'nowhere', but there is no folder"),
    ],
)
def test_bad_setting(built_toy, settings, words):
    build = built_toy.build(**settings)
    assert build.code != 0
    assert words in build.output
    assert "Traceback" not in build.output


def test_package_from_another_checkout_is_refused(toy, built_toy, monkeypatch):
    monkeypatch.setattr(toy, "environment", built_toy.environment)
    build = toy.build()
    assert build.code != 0
    assert "`dissertation` is imported from" in build.output
