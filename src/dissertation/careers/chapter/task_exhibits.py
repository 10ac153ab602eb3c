"""Figures, tables, numbers for the text, and scores."""

from pathlib import Path
from typing import Any

from dissertation.careers.chapter import results
from dissertation.careers.chapter.inputs import ESTIMATES, PARAMETERS, STUDY
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.files import read_json

KW1994_SHARES = {n: STUDY.source(f"kw_94_wp_table_2_{n}.csv") for n in results.KW1994}
OWN_FIT = results.AT_FIT | {"fit": results.FIT} if results.HAS_FIT else {}


def _figures(*names: str) -> dict[str, Any]:
    return {name: STUDY.figure(name) for name in names}


def _tables(*names: str) -> dict[str, Any]:
    return {name: STUDY.table(name) for name in names}


def _findings(name: str) -> dict[str, Any]:
    return {"numbers": STUDY.numbers(name), "scores": STUDY.scores(name)}


def task_show_example(
    produces: dict[str, Any] = _figures("example", "timing", "tree")
    | _tables("example_rules")
    | _findings("example"),
) -> None:
    from dissertation.careers.chapter import show_diagrams
    from dissertation.careers.chapter import show_example as show

    show_diagrams.draw_timing(produces["timing"])
    show_diagrams.draw_tree(produces["tree"])
    show.draw_example(produces["example"])
    show.tabulate_example(produces["example_rules"])
    show.write_findings(produces["numbers"], produces["scores"])


def task_show_data(
    panel: Path = results.PANEL,
    simulated: Path = results.SIMULATED,
    own_fit: dict[str, Path] = OWN_FIT,
    basis: Basis = results.PANEL_BASIS,
    produces: dict[str, Any] = _figures("overview", "sample", "transitions", "fit")
    | _findings("data"),
) -> None:
    import pandas as pd

    from dissertation.careers.chapter import show_data as show

    data, people = pd.read_parquet(panel), {"published": pd.read_parquet(simulated)}
    if own_fit:
        people["fit"] = pd.read_parquet(own_fit["simulated"])
    show.draw_overview(data, basis, produces["overview"])
    show.draw_sample(data, basis, produces["sample"])
    show.draw_transitions(data, basis, produces["transitions"])
    show.draw_fit(data, people, basis, produces["fit"])
    show.write_findings(data, people["published"], basis, produces["numbers"], produces["scores"])


def task_show_estimates(
    parameters: Path = PARAMETERS,
    panel: Path = results.PANEL,
    score_test: Path = results.SCORE_TEST,
    effects: Path = results.EFFECTS,
    simulated: Path = results.SIMULATED,
    own_fit: dict[str, Path] = OWN_FIT,
    basis: Basis = results.PANEL_BASIS,
    produces: dict[str, Any] = _tables("parameters", "likelihood")
    | {"numbers": STUDY.numbers("estimates")},
) -> None:
    import pandas as pd

    from dissertation.careers.chapter import show_estimates as show
    from dissertation.careers.chapter.points import read_effects
    from dissertation.careers.estimation import load_fit

    published, test = pd.read_csv(parameters, index_col="name"), read_json(score_test)
    data, fit = pd.read_parquet(panel), load_fit(own_fit["fit"]) if own_fit else None
    points = {"published": show.Point(read_effects(effects), pd.read_parquet(simulated))}
    if fit:
        people = pd.read_parquet(own_fit["simulated"])
        points["fit"] = show.Point(read_effects(own_fit["effects"]), people, fit)
    show.tabulate_parameters(published, test, fit, basis, produces["parameters"])
    show.tabulate_likelihood(test, points, data, basis, produces["likelihood"])
    show.write_numbers(published, test, points.get("fit"), data, basis, produces["numbers"])


def task_show_subsidy(
    estimates: dict[str, Path] = ESTIMATES,
    effects: Path = results.EFFECTS,
    delta_trace: Path = results.DELTA_TRACE,
    delta_ends: dict[str, Path] = results.DELTA_ENDS,
    variants: Path = results.VARIANTS,
    produces: dict[str, Any] = _figures("types", "delta", "delta_ends")
    | _tables("effects")
    | _findings("subsidy"),
) -> None:
    import pandas as pd

    from dissertation.careers.chapter import show_subsidy as show
    from dissertation.careers.chapter.parameters import read_estimates
    from dissertation.careers.chapter.points import DELTA, conditional_reach, read_effects

    model, covariance = read_estimates(**estimates)
    found, trace = read_effects(effects), pd.read_parquet(delta_trace)
    ends = {end: read_effects(path) for end, path in delta_ends.items()}
    reach, others = conditional_reach(model, covariance), pd.read_parquet(variants)
    show.tabulate_effects(found, produces["effects"])
    show.draw_types(found, produces["types"])
    show.draw_delta_trace(trace, model.parameters[DELTA], reach, produces["delta"])
    show.draw_delta_ends(ends, trace, produces["delta_ends"])
    show.write_findings(found, trace, reach, others, produces["numbers"], produces["scores"])


def task_show_sets(
    draws: dict[str, list[Path]] = results.DRAWS,
    panel: Path = results.PANEL,
    effects: Path = results.EFFECTS,
    bounds: Path = results.BOUNDS,
    extremes: Path = results.EXTREMES,
    targets: Path = STUDY.published("targets.csv"),
    basis: Basis = results.PANEL_BASIS,
    produces: dict[str, Any] = _figures("general", "targeted", "growth")
    | _tables("sets", "shortcuts")
    | _findings("sets"),
) -> None:
    import pandas as pd

    from dissertation.careers.bounds import Bounds
    from dissertation.careers.chapter import show_sets as show
    from dissertation.careers.chapter.points import read_effects
    from dissertation.careers.chapter.sets import Sets
    from dissertation.numerics.plain import from_plain

    sets, point = Sets.read(draws, panel, basis), read_effects(effects).schooling
    optimized, solved_twice = from_plain(Bounds, read_json(bounds)), pd.read_parquet(extremes)
    printed = pd.read_csv(targets, index_col="id")["published"]
    show.draw_general(sets, point, printed, produces["general"])
    show.draw_targeted(sets, point, printed, produces["targeted"])
    show.draw_growth(sets, optimized, produces["growth"])
    show.tabulate_sets(sets, optimized, printed, produces["sets"])
    show.tabulate_shortcuts(solved_twice, optimized, basis, produces["shortcuts"])
    show.write_findings(sets, optimized, solved_twice, produces["numbers"], produces["scores"])


def task_show_trimming(
    estimates: dict[str, Path] = ESTIMATES,
    draws: dict[str, list[Path]] = results.DRAWS,
    panel: Path = results.PANEL,
    basis: Basis = results.PANEL_BASIS,
    produces: dict[str, Any] = _figures("trimming") | {"numbers": STUDY.numbers("trimming")},
) -> None:
    from dissertation.careers.chapter import show_trimming as show
    from dissertation.careers.chapter.parameters import read_estimates
    from dissertation.careers.chapter.sets import Sets
    from dissertation.careers.ellipsoid import ellipsoid_of

    sets, (model, covariance) = Sets.read(draws, panel, basis), read_estimates(**estimates)
    inside = show.draws_inside(sets, ellipsoid_of(model, covariance))
    show.draw_trimming(inside, model.parameters[show.CURVATURE], sets, produces["trimming"])
    show.write_numbers(inside, sets, produces["numbers"])


def task_show_rankings(
    draws: dict[str, list[Path]] = results.DRAWS,
    panel: Path = results.PANEL,
    effects: Path = results.EFFECTS,
    basis: Basis = results.PANEL_BASIS,
    produces: dict[str, Any] = _figures("rankings")
    | _tables("rules", "sensitivity")
    | _findings("rankings"),
) -> None:
    from dissertation.careers.chapter import show_rankings as show
    from dissertation.careers.chapter.points import read_effects
    from dissertation.careers.chapter.sets import Sets

    sets, point = Sets.read(draws, panel, basis), read_effects(effects).schooling
    ranking = show.rank(sets.accepted(), point, show.N_RESAMPLES)
    parts = show.wins_in_parts(sets.accepted(), point)
    show.draw_rankings(ranking, sets, produces["rankings"])
    show.tabulate_rules(ranking, parts, sets, produces["rules"])
    show.tabulate_sensitivity(sets, point, produces["sensitivity"])
    show.write_findings(ranking, parts, sets, produces["numbers"], produces["scores"])


def task_show_kw1994(
    effects: dict[int, Path] = results.KW1994,
    printed_shares: dict[int, Path | None] = KW1994_SHARES,
    printed_effects: Path | None = STUDY.source("kw_94_table_6.csv"),
    produces: dict[str, Any] = _figures("kw1994")
    | _tables("kw1994_effects")
    | {"scores": STUDY.scores("kw1994")},
) -> None:
    from dissertation.careers.chapter import show_kw1994 as show
    from dissertation.careers.chapter.points import read_effects

    found = {number: read_effects(path) for number, path in effects.items()}
    show.draw_shares(found, printed_shares, produces["kw1994"])
    show.tabulate_effects(found, printed_effects, produces["kw1994_effects"])
    show.write_scores(found, produces["scores"])
