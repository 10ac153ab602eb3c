"""Kills, full disks, second builds and lost workers: nothing is lost or left behind."""

import resource
import signal
import subprocess
import sys
import time
from contextlib import ExitStack

import psutil
import pytest

SOLVE = "src/dissertation/apples/chapter/task_solve.py"
COUNT = "src/dissertation/pears/chapter/task_count.py"
AFTER_SOLVE = {
    "show",
    "study_scorecard[apples]",
    "chapter[apples]",
    "scorecard",
    "thesis",
    "gallery",
}
# The first attempt leaves half a product, tells its process id, and hangs.
HANG_ONCE = """\
    import os, pathlib, time
    from dissertation.pipeline.files import atomic
    if not (note := pathlib.Path("hanging")).exists():
        with atomic(produces) as half:
            half.write_text("7")
            write_json(os.getpid(), note)
            time.sleep(600)
    write_json(1 + """


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def hanging_worker(toy):
    until((toy.root / "hanging").exists)
    return psutil.Process(int(toy.read("hanging")))


def scorecard_value(toy):
    return toy.read("bld/scorecard.csv").splitlines()[1].split(",")[4]


@pytest.fixture
def start(toy):
    """Starts a program in the toy's folder, and ends it with the test."""
    with ExitStack() as stack:

        def run(*arguments, **settings):
            process = subprocess.Popen(
                [sys.executable, "-m", *arguments],
                cwd=toy.root,
                env=toy.environment(**settings),
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield run


def test_killed_build_blocks_a_second_one_only_while_it_lives(toy, start):
    toy.edit(SOLVE, "    write_json(", HANG_ONCE)
    toy.edit(COUNT, "else 70", "else 80")
    first = start("pytask", "-n", "2")
    hanging_worker(toy)
    next(line for line in first.stdout if "task_chapter[pears]" in line)
    second = toy.build()
    assert second.code != 0
    assert second.output.startswith("Error: Another build is running in bld.")

    workers = psutil.Process(first.pid).children()
    assert len(workers) == 2
    first.kill()
    until(lambda: all(map(is_gone, workers)), 10)
    assert toy.read("bld/apples/results/solution.json") == "6.0\n"
    assert toy.build(workers=2).ran == {"solve"} | AFTER_SOLVE
    assert scorecard_value(toy) == "7"
    assert not list(toy.root.rglob(".partial*"))


def test_builds_killed_after_every_few_tasks_end_in_the_same_bytes(toy, built_toy, start):
    for product in ("apples", "pears", "scorecard.csv", "thesis.pdf", "index.html"):
        (toy.root / "bld" / product).rename(toy.root / f"old_{product}")
    finished = []
    while True:
        build = start("pytask", "-n", "2")
        successes = (line.split("::task_")[1].strip() for line in build.stdout if "] Succ" in line)
        now = [name for _, name in zip(range(3), successes, strict=False)]
        finished += now
        if len(now) < 3:
            break
        build.kill()
        build.wait()
    assert build.wait() == 0
    assert len(finished) == len(set(finished)) > 6
    for name in ("scorecard.csv", "index.html", "apples/chapter.pdf", "pears/chapter.pdf"):
        ours, undisturbed = (t.root / "bld" / name for t in (toy, built_toy))
        assert ours.read_bytes() == undisturbed.read_bytes()


def test_ctrl_c_ends_the_workers_at_once(toy, start):
    toy.edit(SOLVE, "    write_json(", HANG_ONCE)
    build = start("pytask", "-n", "2")
    worker = hanging_worker(toy)
    build.send_signal(signal.SIGINT)
    output = build.communicate(timeout=30)[0]
    assert is_gone(worker)
    assert build.returncode != 0
    assert "The build did not finish." in output
    assert "Traceback" not in output
    assert not list(toy.root.rglob(".partial*"))


def test_worker_that_dies_costs_its_own_study_only(toy):
    toy.edit(SOLVE, "    write_json(", "    import os; os.kill(os.getpid(), 9)\n    write_json(")
    toy.edit(COUNT, "    from diss", "    import time; time.sleep(1)\n    from diss")
    toy.edit(COUNT, "else 70", "else 80")
    build = toy.build(workers=2)
    assert build.code != 0
    assert build.ran == {"count_unlike_apples", "chapter[pears]"}
    assert "died with code -9. The system may have run out of memory" in build.output
    assert "Up to date: bld/pears/chapter.pdf\n" in build.output
    assert "Missing or outdated: bld/apples/chapter.pdf, bld/cells.csv" in build.output


@pytest.mark.parametrize("most_bytes", [10, 20_000])
def test_no_room_to_write(toy, built_toy, most_bytes):
    toy.write("data/apples/params.csv", "weight\n2\n")
    refused = subprocess.run(
        [sys.executable, "-B", "-m", "pytask", "-n", "1"],
        cwd=toy.root,
        env=toy.environment(),
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes)),
    )
    assert refused.returncode != 0
    assert "There is no room to write in bld" in refused.stdout
    assert "Traceback" not in refused.stdout + refused.stderr
    for name in ("thesis.pdf", "apples/figures/line.png"):
        ours, before = (t.root / "bld" / name for t in (toy, built_toy))
        assert ours.read_bytes() == before.read_bytes()
    assert toy.build().code == 0
    assert scorecard_value(toy) == "12"


def test_dask_with_a_worker_killed_midway(toy, start):
    place = toy.root / "scheduler.json"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    start("distributed.cli.dask_scheduler", *local, "--port", "0", "--scheduler-file", place)
    address = until(lambda: place.exists() and place.read_text().partition('"tcp:')[2])
    address = "tcp:" + address.partition('"')[0]
    for _ in range(2):  # their own profile must not reach the tasks
        worker = ["distributed.cli.dask_worker", address, "--nthreads", "1", "--no-nanny"]
        start(*worker, *local, profile="smoke")

    toy.edit(SOLVE, "    write_json(", HANG_ONCE)
    build = start("pytask", scheduler=address)
    task = hanging_worker(toy)
    assert task.parent().pid != build.pid
    task.parent().kill()
    output = build.communicate(timeout=120)[0]
    assert build.returncode == 0, output
    assert is_gone(task)
    assert scorecard_value(toy) == "7"
    assert "mean nothing" not in toy.read("bld/apples/tables/values.tex")
    on_dask = toy.read("bld/scorecard.csv")
    assert toy.build("--force", "-k", "scorecard").code == 0
    assert toy.read("bld/scorecard.csv") == on_dask

    # The worker that is left must not keep the code of the last build.
    toy.edit("src/dissertation/apples/kernel.py", "2.0", "3.0")
    assert start("pytask", "-k", "scorecard", scheduler=address).wait() == 0
    assert scorecard_value(toy) == "10"


def test_local_dask_cluster(toy):
    toy.edit(COUNT, "else 70", "else 80")
    build = toy.build("-k", "count", scheduler="local")
    assert (build.code, build.ran) == (0, {"count_unlike_apples"})
    assert "dask at tcp://127.0.0.1:" in build.output
    assert '"value": 81' in toy.read("bld/pears/results/numbers/main.json")


def test_address_that_is_no_scheduler(built_toy):
    build = built_toy.build(scheduler="carrier-pigeon://127.0.0.1:1")
    assert build.code != 0
    assert "no dask scheduler answers there" in build.output
    assert "Traceback" not in build.output
