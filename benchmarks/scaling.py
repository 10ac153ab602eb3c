"""`python -m benchmarks.scaling`: how long the last build's tasks would take on more cores.

It replays their measured CPU times through the graph in pytask.lock. Start-up, the network and
compiling once more on each worker are left out, so a real cluster takes somewhat longer.
"""

import functools
import graphlib
import heapq
import sys
import tomllib
from collections import Counter

from dissertation.pipeline.project import ROOT
from dissertation.pipeline.running.times import cpu_seconds_of

CORES = (1, 2, 8, 64)


def duration(seconds, needs, cores):
    """Each free core takes a task that is ready. Like the build, it does not plan ahead."""
    order, ready, running, now = graphlib.TopologicalSorter(needs), [], [], 0.0
    order.prepare()
    while order.is_active():
        ready += sorted(order.get_ready())
        while ready and len(running) < cores:
            task = ready.pop(0)
            heapq.heappush(running, (now + seconds[task], task))
        now, task = heapq.heappop(running)
        order.done(task)
    return now


def main():
    if not (ROOT / "pytask.lock").is_file():
        sys.exit("Build first: there is no pytask.lock.")
    entries = tomllib.loads((ROOT / "pytask.lock").read_text(encoding="utf-8"))["task"]
    tasks = {entry["id"].removeprefix("src/dissertation/"): entry for entry in entries}
    seconds = {task: s for task in tasks if (s := cpu_seconds_of(task)) is not None}
    maker = {product: task for task in seconds for product in tasks[task]["produces"]}
    needs = {t: {maker[p] for p in tasks[t]["depends_on"] if p in maker} for t in seconds}
    by_study = Counter()
    for task, cpu in seconds.items():
        by_study["documents" if task.startswith("tasks.py") else task.partition("/")[0]] += cpu
    for study, cpu in by_study.most_common():
        print(f"{study:12}{cpu:8.0f} CPU s")
    on = functools.partial(duration, seconds, needs)
    for cores in CORES:
        print(f"{cores:6} cores{on(cores) / 60:8.1f} min")
    print(f"Longest chain: {on(len(seconds)) / 60:.1f} min, of {len(seconds)} timed tasks")


if __name__ == "__main__":
    main()
