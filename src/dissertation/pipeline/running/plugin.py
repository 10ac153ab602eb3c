"""The project's pytask hooks: workers, change tracking, data, and the closing summary."""

import functools
import gc
import os
import sys
from collections.abc import Generator
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NoReturn

import click
import pytask_parallel
from click.core import ParameterSource
from pytask import (
    CollectionReport,
    ExecutionError,
    ExecutionReport,
    ExitCode,
    Mark,
    Session,
    TaskOutcome,
    console,
    has_mark,
    hookimpl,
)
from pytask.tree_util import tree_leaves

from dissertation.errors import BuildError
from dissertation.pipeline import project, settings
from dissertation.pipeline.data.inputs import BasisNode, SlotNode, SourceNode
from dissertation.pipeline.data.sources import obtain
from dissertation.pipeline.running import collection, folder, lock, provenance, reuse, summary
from dissertation.pipeline.running.executors import DaskExecutor, LocalExecutor
from dissertation.pipeline.running.nodes import portable, products_of
from dissertation.pipeline.running.speedups import speed_up_pytask
from dissertation.pipeline.running.tracking import (
    TrackedTask,
    hurry_what_is_awaited,
    label_of,
    track,
)

# The last is jax's. With more threads it takes twice as long over the filter's small steps.
THREAD_VARIABLES = ("NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "PJRT_NPROC")
OURS = pytask_parallel.ParallelBackend.CUSTOM
ALL_THAT_ARE_READY = 10_000  # a cluster queues them, and may grow while the build runs
OBJECTS_BETWEEN_COLLECTIONS = 200_000
_held = ExitStack()


@hookimpl(tryfirst=True)
def pytask_parse_config(config: dict[str, Any]) -> None:
    builds = config.get("command") == "build" and not (config["dry_run"] or config["explain"])
    try:
        settings.profile(), settings.is_offline(), settings.tex_engine(), settings.data_folder()
        _check_package_belongs_to(config)
        if builds:  # before pytask reads what the last build did
            _held.enter_context(folder.claimed())
    except BuildError as error:
        _stop(error, ExitCode.CONFIGURATION_FAILED)
    if words := lock.set_aside_if_damaged(config["root"] / "pytask.lock"):
        _say(words)
    # pytask.lock has all that counts, so the older database stays in memory and cannot be torn.
    config["database_url"] = config.get("database_url") or "sqlite://"
    speed_up_pytask()
    gc.freeze()  # what is imported by now stays, so no collection need walk it again
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    for variable in THREAD_VARIABLES:  # sums, and so results, could vary with the count of threads
        os.environ.setdefault(variable, "1")
    os.environ["JAX_ENABLE_X64"] = "1"
    os.environ.setdefault("JAX_COMPILATION_CACHE_DIR", str(project.CACHE / "jax"))
    os.environ.setdefault("NUMBA_CACHE_DIR", str(project.CACHE / "numba"))
    if builds:
        _choose_workers(config)
    else:
        config["n_workers"] = 1  # the parallel executor gives no explanations


@hookimpl(tryfirst=True)
def pytask_log_session_header(session: Session) -> None:
    if settings.scheduler():  # it would announce workers that are not ours to start
        session.config["pm"].unregister(name="pytask_parallel.logging")


@hookimpl(tryfirst=True)
def pytask_ignore_collect(path: Path) -> bool | None:
    """pytask would try each of its patterns on each of the package's hundreds of modules."""
    is_module = path.suffix in (".py", ".pyi", ".pyc") and not path.name.startswith("task")
    return (is_module and not collection.has_declarations(path)) or None


@hookimpl
def pytask_collect_file(
    session: Session, path: Path, reports: list[CollectionReport]
) -> list[CollectionReport] | None:
    try:
        tasks = collection.tasks_in(path) if collection.has_declarations(path) else []
    except BuildError as error:
        _stop(error, ExitCode.COLLECTION_FAILED)
    collect = functools.partial(session.hook.pytask_collect_task_protocol, session=session)
    return [collect(path=path, name=task.base_name, obj=task) for task in tasks] or None


@hookimpl(trylast=True)
def pytask_collect_modify_tasks(session: Session, tasks: list[Any]) -> None:
    try:
        track(tasks)
        hurry_what_is_awaited(tasks)
    except BuildError as error:
        _stop(error, ExitCode.COLLECTION_FAILED)
    except OSError as error:
        _stop_if_out_of_room(error)
        raise
    _select_by_product(session.config, tasks)


@hookimpl(wrapper=True)
def pytask_execute(session: Session) -> Generator[None, Any, Any]:
    """Get the data first, in the one process that has the terminal for progress bars."""
    tasks = [task for task in session.tasks if not has_mark(task, "skip")]
    inputs = [node for task in tasks for node in _data_inputs(task)]
    public = [node for node in inputs if isinstance(node, SourceNode)]
    try:
        found, missing = obtain(dict.fromkeys(node.source for node in public))
        _register_executor(session.config)
    except BuildError as error:
        _stop(error, ExitCode.FAILED)
    # All nodes, since pytask keeps one of each name and it may belong to a skipped task.
    for node in (node for task in session.tasks for node in _data_inputs(task)):
        if isinstance(node, SourceNode):
            node.file = found.get(node.source)
    provenance.settle_bases(session.tasks)
    builds = not (session.config["dry_run"] or session.config["explain"])
    try:
        if builds:
            provenance.record_provenance(session.tasks, tasks)
        result = yield
    except ExecutionError:
        _say_what_is_left(session, tasks)
        raise
    except OSError as error:
        _stop_if_out_of_room(error)
        raise
    if len(session.execution_reports) < len(session.tasks):
        _say_what_is_left(session, tasks)
        raise ExecutionError  # pytask-parallel takes Ctrl-C for a success
    if builds:
        empty = {n.slot: None for n in inputs if isinstance(n, SlotNode) and not n.is_there}
        products = [path for task in tasks for path in products_of(task)]
        _say(summary.closing_words(products, missing, list(empty)))
    return result


@hookimpl(wrapper=True)
def pytask_execute_task_setup(session: Session, task: Any) -> Generator[None, Any, Any]:
    result = yield  # raises if the task is skipped
    if isinstance(task, TrackedTask):
        task.order = reuse.order_of(session, task, label_of(task))
    return result


@hookimpl(tryfirst=True)
def pytask_execute_task_process_report(session: Session, report: ExecutionReport) -> None:
    error = report.exc_info[1] if report.exc_info else None
    if error is None or type(error).__module__ == "_pytask.outcomes":  # skips are exceptions too
        return
    if full := folder.lack_of_room(error):
        error, session.should_stop = full, True
    if isinstance(error, BuildError):
        report.exc_info = (BuildError, BuildError(str(error)), None)


@hookimpl(wrapper=True)
def pytask_execute_task_log_end(
    session: Session, report: ExecutionReport
) -> Generator[None, Any, Any]:
    """pytask's live table needs a terminal. In a log file, the build would look stuck."""
    if not console.is_terminal and report.outcome in (TaskOutcome.SUCCESS, TaskOutcome.FAIL):
        position = f"{len(session.execution_reports) + 1}/{len(session.tasks)}"
        _say(f"[{position}] {report.outcome.description}: {report.task.name}")
    return (yield)


@hookimpl(wrapper=True)
def pytask_unconfigure(session: Session) -> Generator[None, Any, Any]:
    try:
        with _held:
            result = yield
            lock.remember(session.config["root"] / "pytask.lock")
            return result
    except OSError as error:
        _stop_if_out_of_room(error)
        raise


def _select_by_product(config: dict[str, Any], tasks: list[Any]) -> None:
    """Let `-k` name a study, or products as in `-k aging/figures/fit`."""
    expression = config.get("expression") or ""
    if expression and (project.DATA / expression / "study.toml").is_file():
        # That study, not every task with its name in a path.
        config["expression"] = expression = f"bld/{expression}/"
    for task in tasks if "/" in expression else ():
        task.markers += [Mark(f"bld/{portable(path)}", (), {}) for path in products_of(task)]


def _choose_workers(config: dict[str, Any]) -> None:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    # Not set in pyproject.toml, where it would override -n and leave one core idle.
    context = click.get_current_context(silent=True)
    is_unset = context and context.get_parameter_source("n_workers") == ParameterSource.DEFAULT
    if is_unset or config["n_workers"] == "auto":
        is_remote = settings.scheduler() not in (None, "local")
        config["n_workers"] = ALL_THAT_ARE_READY if is_remote else cores
    is_parallel = config["n_workers"] > 1 or settings.scheduler()
    if is_parallel and pytask_parallel.ParallelBackend(config["parallel_backend"]).value == "none":
        config["parallel_backend"] = OURS


def _register_executor(config: dict[str, Any]) -> None:
    """Made here, since pytask-parallel would turn its refusal into a traceback."""
    if config["parallel_backend"] != OURS or config["pdb"] or config["trace"]:
        return
    if address := settings.scheduler():
        executor: LocalExecutor = (cluster := DaskExecutor(config["n_workers"], address))
        _say(cluster.describe())
    else:
        executor = LocalExecutor(config["n_workers"])
    pytask_parallel.registry.register_parallel_backend(OURS, lambda n_workers: executor)


def _say_what_is_left(session: Session, tasks: list[Any]) -> None:
    folder.remove_partial_files()
    current = (TaskOutcome.SUCCESS, TaskOutcome.SKIP_UNCHANGED)
    done = {report.task.name for report in session.execution_reports if report.outcome in current}
    _say(summary.unfinished({p: task.name in done for task in tasks for p in products_of(task)}))


def _data_inputs(task: Any) -> list[SourceNode | SlotNode]:
    nodes: list[Any] = tree_leaves(task.depends_on)
    nodes += [inner for node in nodes if isinstance(node, BasisNode) for inner in node.inputs]
    return [node for node in nodes if isinstance(node, SourceNode | SlotNode)]


def _check_package_belongs_to(config: dict[str, Any]) -> None:
    """Tasks come from the checkout but their imports from the installed package."""
    if project.TARGET_VARIABLE not in os.environ and config["root"].resolve() != project.INPUTS:
        raise BuildError(
            f"The tasks are in {config['root']}, but `dissertation` is imported from "
            f"{project.PACKAGE}. Run `uv run pytask`, or install this checkout with "
            "`pip install -e .`; an installed package builds with `dissertation build DIR`."
        )


def _say(text: str) -> None:
    console.print(text, markup=False, highlight=False, soft_wrap=True)


def _stop_if_out_of_room(error: OSError) -> None:
    if full := folder.lack_of_room(error):
        _stop(full, ExitCode.FAILED)


def _stop(error: BuildError, code: ExitCode) -> NoReturn:
    _say(f"Error: {error}")
    _held.close()
    raise SystemExit(code.value)
