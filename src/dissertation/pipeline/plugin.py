"""The project's pytask hooks: workers, change tracking, data, and the closing summary."""

import os
import sys
from collections.abc import Generator
from typing import Any, NoReturn

import click
from click.core import ParameterSource
from pytask import (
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

from dissertation.pipeline import project, settings, summary
from dissertation.pipeline.errors import BuildError
from dissertation.pipeline.nodes import BasisNode, SlotNode, SourceNode
from dissertation.pipeline.sources import obtain
from dissertation.pipeline.speedups import speed_up_pytask
from dissertation.pipeline.tracking import products_of, track

THREAD_VARIABLES = ("NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS")


@hookimpl(tryfirst=True)
def pytask_parse_config(config: dict[str, Any]) -> None:
    try:
        settings.profile(), settings.is_offline(), settings.tex_engine(), settings.data_folder()
        _check_package_belongs_to(config)
    except BuildError as error:
        _stop(error, ExitCode.CONFIGURATION_FAILED)
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    # Not set in pyproject.toml, where it would override -n and leave one core idle.
    context = click.get_current_context(silent=True)
    if context and context.get_parameter_source("n_workers") == ParameterSource.DEFAULT:
        config["n_workers"] = cores
    if config.get("explain"):
        config["n_workers"] = 1  # the parallel executor gives no explanations
    speed_up_pytask()
    for variable in THREAD_VARIABLES:
        os.environ.setdefault(variable, str(max(1, cores // config["n_workers"])))
    os.environ["JAX_ENABLE_X64"] = "1"
    os.environ.setdefault("JAX_COMPILATION_CACHE_DIR", str(project.CACHE / "jax"))
    os.environ.setdefault("NUMBA_CACHE_DIR", str(project.CACHE / "numba"))


@hookimpl(trylast=True)
def pytask_collect_modify_tasks(session: Session, tasks: list[Any]) -> None:
    try:
        track(tasks)
    except BuildError as error:
        _stop(error, ExitCode.COLLECTION_FAILED)
    # `-k aging` means that study, not every task with "aging" in its name or its path.
    study = session.config.get("expression")
    if study and (project.DATA / study / "study.toml").is_file():
        session.config["expression"] = "of_the_chosen_study"
        for task in tasks:
            if any(path.is_relative_to(project.BLD / study) for path in products_of(task)):
                task.markers.append(Mark("of_the_chosen_study", (), {}))


@hookimpl(wrapper=True)
def pytask_execute(session: Session) -> Generator[None, Any, Any]:
    """Get the data first, in the one process that has the terminal for progress bars."""
    tasks = [task for task in session.tasks if not has_mark(task, "skip")]
    inputs = [node for task in tasks for node in _data_inputs(task)]
    public = [node for node in inputs if isinstance(node, SourceNode)]
    try:
        found, missing = obtain(dict.fromkeys(node.source for node in public))
    except BuildError as error:
        _stop(error, ExitCode.FAILED)
    # All nodes, since pytask keeps one of each name and it may belong to a skipped task.
    for node in (node for task in session.tasks for node in _data_inputs(task)):
        if isinstance(node, SourceNode):
            node.file = found.get(node.source)
    result = yield
    if not (session.config["dry_run"] or session.config["explain"]):
        empty = {n.slot: None for n in inputs if isinstance(n, SlotNode) and not n.file}
        products = [path for task in tasks for path in products_of(task)]
        if len(session.execution_reports) == len(session.tasks):  # not interrupted
            _say(summary.closing_words(products, missing, list(empty)))
    return result


@hookimpl(tryfirst=True)
def pytask_execute_task_process_report(report: ExecutionReport) -> None:
    if report.exc_info and isinstance(error := report.exc_info[1], BuildError):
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


def _stop(error: BuildError, code: ExitCode) -> NoReturn:
    _say(f"Error: {error}")
    raise SystemExit(code.value)
