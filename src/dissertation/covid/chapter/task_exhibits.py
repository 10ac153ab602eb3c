"""Figures, tables, numbers and scores."""

from pathlib import Path
from typing import Any

from dissertation.covid.chapter.budgets import BUDGETS, RECOVERY, ROUNDS, TARGET
from dissertation.covid.chapter.design import BRANCHES, PRESETS, RUNS, SWITCHED
from dissertation.covid.chapter.inputs import (
    MODEL_DATA,
    MODEL_TABLES,
    OBSERVED,
    SOCIETY,
    STUDY,
    estimate,
    simulation_basis,
    tables,
)
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.exhibits.scores import save_scores
from dissertation.pipeline.files import read_json, write_parquet

IS_SHORT = "all" not in BUDGETS["as_published"]
VARIANT_RUNS = {name: RUNS[name] for name in ("as_published", *SWITCHED)}
VARIANT_BRANCHES = {name: BRANCHES[name] for name in VARIANT_RUNS}
PRESET_RUNS = {name: RUNS[name] for preset in PRESETS for name in (preset, f"refit_{preset}")}
ESTIMATES = {name: estimate(name) for name in PRESETS}
ASSESSED = STUDY.result("estimates/standard_errors.parquet")
TARGETS = STUDY.published("targets.csv")


def products(figures: str = "", tables: str = "", numbers: str = "", scores: str = "") -> Any:
    """Names of figures and tables are separated by spaces."""
    files: dict[str, Any] = {
        "figures": {name: STUDY.figure(name) for name in figures.split()},
        "tables": {name: STUDY.table(name) for name in tables.split()},
        "numbers": numbers and STUDY.numbers(numbers),
        "scores": scores and STUDY.scores(scores),
    }
    return {kind: paths for kind, paths in files.items() if paths}


def task_published_inputs(
    parameters: dict[str, Path] = MODEL_TABLES,
    produces: dict[str, Any] = products(
        "model assortativity test_inputs", "calibration", "parameters", "parameters"
    ),
) -> None:
    from dissertation.covid.chapter import show_inputs
    from dissertation.covid.chapter.findings import parameter_findings, seasonality_scores
    from dissertation.covid.chapter.published import Published
    from dissertation.covid.chapter.saving import Shelf
    from dissertation.covid.chapter.show_calibration import calibration_table
    from dissertation.covid.chapter.show_diagram import plot_model

    published, shelf = Published(parameters), Shelf(produces, Basis.MODEL)
    shelf.figure("model", plot_model())
    shelf.figure("assortativity", show_inputs.plot_assortativity(published))
    shelf.figure("test_inputs", show_inputs.plot_test_inputs(published))
    shelf.table("calibration", calibration_table(published), panels="Kind")
    save_numbers(parameter_findings(published), produces["numbers"])
    save_scores(seasonality_scores(published), produces["scores"])


def task_population_exhibits(
    data: dict[str, Path] = SOCIETY,
    parameters: dict[str, Path] = tables("n_contacts"),
    basis: Basis = STUDY.basis(STUDY.slot("microcensus")),
    produces: dict[str, Any] = products("contacts", "population", "population", "population"),
) -> None:
    import pandas as pd

    from dissertation.covid.chapter.findings import population_scores
    from dissertation.covid.chapter.published import Published
    from dissertation.covid.chapter.saving import Shelf
    from dissertation.covid.chapter.show_inputs import plot_contacts
    from dissertation.covid.chapter.show_tables import population_table

    persons = pd.read_parquet(data["persons"], columns=["household", "occupation"])
    memberships = pd.read_parquet(data["memberships"], columns=["network", "group"])
    published, shelf = Published(parameters), Shelf(produces, basis)
    table = population_table(persons, memberships, published)
    shelf.table("population", table, formats=".2f", panels="Kind")
    shelf.figure("contacts", plot_contacts(published, persons.groupby("household").size()))
    save_numbers({"microcensus": Claim(basis == Basis.REAL_DATA, basis)}, produces["numbers"])
    save_scores(population_scores(persons["occupation"], basis), produces["scores"])


def task_fit_figures(
    runs: list[Path] = RUNS["as_published"],
    observed: Path = OBSERVED,
    basis: Basis = simulation_basis(),
    produces: dict[str, Any] = products("cases cases_by_age cases_by_state spread other_outcomes"),
) -> None:
    import pandas as pd

    from dissertation.covid.chapter import show_fit
    from dissertation.covid.chapter.fit import Runs
    from dissertation.covid.chapter.saving import Shelf

    baseline, data, shelf = Runs(runs), pd.read_parquet(observed), Shelf(produces, basis)
    for name in produces["figures"]:
        shelf.figure(name, getattr(show_fit, f"plot_{name}")(baseline, data))


def task_mechanism_figures(
    runs: list[Path] = RUNS["as_published"],
    observed: Path = OBSERVED,
    drivers: Path = MODEL_DATA["drivers"],
    parameters: dict[str, Path] = tables("scalars", "estimated", "education", "vacations"),
    basis: Basis = simulation_basis(),
    produces: dict[str, Any] = products("policies drivers settings ages rapid_tests"),
) -> None:
    import pandas as pd

    from dissertation.covid.chapter import show_detection, show_fit, show_inputs
    from dissertation.covid.chapter.fit import Runs
    from dissertation.covid.chapter.published import Published
    from dissertation.covid.chapter.saving import Shelf

    baseline, data, shelf = Runs(runs), pd.read_parquet(observed), Shelf(produces, basis)
    published = Published(parameters)
    policies = show_inputs.national_policies(published, pd.read_parquet(drivers), baseline)
    shelf.figure("policies", show_inputs.plot_policies(policies))
    shelf.figure("drivers", show_inputs.plot_drivers(policies, baseline, data))
    shelf.figure("settings", show_fit.plot_settings(baseline))
    shelf.figure("ages", show_detection.plot_ages(baseline))
    shelf.figure("rapid_tests", show_detection.plot_rapid_tests(baseline))


def task_scenario_exhibits(
    branches: list[Path] = BRANCHES["as_published"],
    observed: Path = OBSERVED,
    targets: Path = TARGETS,
    basis: Basis = simulation_basis(),
    produces: dict[str, Any] = products(
        "factors profiles scenarios forecasts", "effects", scores="scenarios"
    ),
) -> None:
    import pandas as pd

    from dissertation.covid.chapter import show_scenario_figures
    from dissertation.covid.chapter.effects import Arms, all_effects
    from dissertation.covid.chapter.saving import Shelf
    from dissertation.covid.chapter.scenario_findings import scenario_scores
    from dissertation.covid.chapter.show_scenario_tables import effect_table

    arms, shelf = Arms.read(branches), Shelf(produces, basis)
    shelf.figure("factors", show_scenario_figures.plot_factors(arms))
    shelf.figure("profiles", show_scenario_figures.plot_profiles(arms))
    shelf.figure("scenarios", show_scenario_figures.plot_scenarios(arms))
    shelf.figure("forecasts", show_scenario_figures.plot_forecasts(arms, pd.read_parquet(observed)))
    effects, paper = all_effects(arms), pd.read_csv(targets, index_col="id")["published"]
    formats = {"Paper": "g", "Ours": ".1f"}
    shelf.table("effects", effect_table(effects, paper), formats=formats, panels="Kind")
    save_scores(scenario_scores(effects, basis), produces["scores"])


def task_switch_exhibits(
    runs: dict[str, list[Path]] = VARIANT_RUNS,
    branches: dict[str, list[Path]] = VARIANT_BRANCHES,
    observed: Path = OBSERVED,
    parameters: dict[str, Path] = MODEL_TABLES,
    basis: Basis = simulation_basis(),
    produces: dict[str, Any] = products("switches", "switches switch_effects", "fit", "fit"),
) -> None:
    import pandas as pd

    from dissertation.covid.chapter.effects import read_effects, switch_effects
    from dissertation.covid.chapter.findings import (
        data_scores,
        departure_findings,
        fit_findings,
        simulation_scores,
    )
    from dissertation.covid.chapter.fit import Runs, with_common_seeds
    from dissertation.covid.chapter.published import Published
    from dissertation.covid.chapter.saving import Shelf
    from dissertation.covid.chapter.show_fit import plot_switches
    from dissertation.covid.chapter.show_scenario_tables import switch_effect_table
    from dissertation.covid.chapter.show_tables import switch_table

    baseline, variants = Runs(runs["as_published"]), with_common_seeds(runs)
    data, shelf = pd.read_parquet(observed), Shelf(produces, basis)
    shelf.figure("switches", plot_switches(variants, data))
    table = switch_table(variants, data)
    shelf.table("switches", table, formats=dict.fromkeys(table, ".0f") | {("", "Error"): ".2f"})
    own = switch_effects(variants)
    shelf.table("switch_effects", switch_effect_table(own, read_effects(branches)))
    found = {f"switch_{name}": Number(e.text(unit="%"), basis) for name, e in own.items()}
    departures = departure_findings(baseline, Published(parameters)["icu_beds_per_100k"], basis)
    findings = fit_findings(baseline, variants, data, basis) | departures | found
    save_numbers(findings, produces["numbers"])
    save_scores(simulation_scores(baseline, basis) + data_scores(data), produces["scores"])


def task_survival_exhibits(
    branches: dict[str, list[Path]] = BRANCHES,
    targets: Path = TARGETS,
    is_short: bool = IS_SHORT,
    basis: Basis = simulation_basis(),
    produces: dict[str, Any] = products("survival", "survival", "scenarios"),
) -> None:
    import pandas as pd

    from dissertation.covid.chapter.effects import read_effects
    from dissertation.covid.chapter.saving import Shelf
    from dissertation.covid.chapter.scenario_findings import scenario_findings
    from dissertation.covid.chapter.show_scenario_figures import plot_survival
    from dissertation.covid.chapter.show_scenario_tables import survival_table

    effects, shelf = read_effects(branches), Shelf(produces, basis, short=is_short)
    shelf.figure("survival", plot_survival(effects))
    shelf.table("survival", survival_table(effects), panels=("", "Kind"))
    paper = pd.read_csv(targets, index_col="id")["published"]
    save_numbers(scenario_findings(effects, paper, basis), produces["numbers"])


def task_estimate_exhibits(
    runs: dict[str, list[Path]] = PRESET_RUNS,
    fitted: dict[str, Path] = ESTIMATES,
    rounds: dict[str, list[Path]] = ROUNDS,
    budgets: dict[str, dict[str, int]] = BUDGETS,
    target: Path = TARGET,
    observed: Path = OBSERVED,
    parameters: dict[str, Path] = tables("scalars"),
    is_short: bool = IS_SHORT,
    basis: Basis = simulation_basis(),
    produces: dict[str, Any] = products("refit responses", "parameters criterion", "estimates")
    | {"assessed": ASSESSED},
) -> None:
    import pandas as pd

    from dissertation.covid.chapter import show_estimates as exhibits
    from dissertation.covid.chapter.estimates import Misfit, assess
    from dissertation.covid.chapter.fit import Runs
    from dissertation.covid.chapter.published import Published
    from dissertation.covid.chapter.saving import Shelf
    from dissertation.covid.chapter.show_fit import plot_refit

    read, shelf = pd.read_parquet, Shelf(produces, basis, short=is_short)
    data, start = read(observed), read(fitted["as_published"])["start"]
    series = {name: Runs(paths) for name, paths in runs.items()}
    misfits = {n: Misfit(paths, read(target), Published(parameters)) for n, paths in runs.items()}
    estimates = {
        n: assess(read(path)["value"], budgets[n], [*map(read, rounds[n])], misfits[f"refit_{n}"])
        for n, path in fitted.items()
    }
    shelf.figure("refit", plot_refit(series, data))
    shelf.figure("responses", exhibits.plot_responses(estimates["as_published"]))
    table = exhibits.estimate_table(start, estimates)
    formats = {column: "#.2g" for column in table if column[1] == "s.e."} | {("", "Published"): "g"}
    shelf.table("parameters", table, formats=formats, panels=("", "Kind"))
    table = exhibits.criterion_table(misfits, series, data)
    formats = dict.fromkeys(table, ".2f") | {("", "Deaths"): ",.0f", ("", "Runs"): ".0f"}
    shelf.table("criterion", table, formats=formats)
    found = exhibits.estimation_findings(start, estimates, misfits, budgets, basis)
    save_numbers(found, produces["numbers"])
    write_parquet(pd.concat({n: e.parameters for n, e in estimates.items()}), produces["assessed"])


def task_recovery_exhibits(
    recovered: dict[str, Path] = RECOVERY,
    assessed: Path = ASSESSED,
    produces: dict[str, Any] = products(tables="recovery", numbers="recovery"),
) -> None:
    import pandas as pd

    from dissertation.covid.chapter.saving import Shelf
    from dissertation.covid.chapter.show_recovery import recovery_findings, recovery_table

    recovery, criteria = pd.read_parquet(recovered["values"]), read_json(recovered["criteria"])
    log_se = pd.read_parquet(assessed).loc["as_published"].eval("se / value")
    table = recovery_table(recovery, log_se)
    formats = {column: "+.2f" if column[0] else "#.3g" for column in table}
    Shelf(produces, Basis.STAND_IN).table("recovery", table, formats=formats)
    save_numbers(recovery_findings(recovery, criteria, log_se, Basis.STAND_IN), produces["numbers"])
