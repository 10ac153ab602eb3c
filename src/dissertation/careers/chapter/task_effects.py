"""The subsidy and the model's fit at single points of the parameters."""

from pathlib import Path

from dissertation.careers.chapter import results
from dissertation.careers.chapter.inputs import ESTIMATES, PARAMETERS, STARTS, STUDY
from dissertation.pipeline.files import write_json, write_parquet
from dissertation.pipeline.settings import by_profile

TINY = {"n_persons": 500, "n_points": 8}
FULL = {"n_persons": 50_000, "n_points": 512}
SIZES = by_profile(smoke=TINY, default=FULL, paper=FULL)
SIDE_SIZES = by_profile(smoke=TINY, default={"n_persons": 10_000, "n_points": 128}, paper=FULL)


def task_evaluate_subsidy(
    parameters: Path = PARAMETERS,
    starts: Path = STARTS,
    sizes: dict[str, int] = SIZES,
    produces: dict[str, Path] = {"effects": results.EFFECTS, "simulated": results.SIMULATED},
) -> None:
    from dissertation.careers.chapter.parameters import read_extended
    from dissertation.careers.chapter.points import subsidy_effects, young_people

    model = read_extended(parameters, starts)
    write_json(subsidy_effects(model, sizes), produces["effects"])
    write_parquet(young_people(model, sizes), produces["simulated"])


def task_vary_discount_factor(
    estimates: dict[str, Path] = ESTIMATES,
    sizes: dict[str, int] = SIDE_SIZES,
    n_values: int = by_profile(smoke=3, default=13, paper=25),
    produces: dict[str, Path] = results.DELTA_ENDS | {"trace": results.DELTA_TRACE},
) -> None:
    from dissertation.careers.chapter.parameters import read_estimates
    from dissertation.careers.chapter.points import DELTA, subsidy_effects, trace_delta

    model, covariance = read_estimates(**estimates)
    trace = trace_delta(model, covariance, n_values, sizes["n_persons"])
    write_parquet(trace, produces["trace"])
    for end, delta in {"low": trace.index[0], "high": trace.index[-1]}.items():
        write_json(subsidy_effects(model.with_parameters({DELTA: delta}), sizes), produces[end])


def task_vary_specification(
    parameters: Path = PARAMETERS,
    starts: Path = STARTS,
    n_persons: int = SIZES["n_persons"],
    produces: Path = results.VARIANTS,
) -> None:
    from dissertation.careers.chapter.parameters import read_extended
    from dissertation.careers.chapter.points import variant_effects

    models = [read_extended(parameters, starts, column) for column in ("estimate", "kw1997")]
    write_parquet(variant_effects(models[0], models[1], n_persons), produces)


def task_solve_kw1994(
    parameters: Path = STUDY.published("params_kw1994.csv"),
    sizes: dict[str, int] = SIZES,
    produces: dict[int, Path] = results.KW1994,
) -> None:
    from dissertation.careers.chapter.labels import KW1994_SUBSIDIES
    from dissertation.careers.chapter.parameters import read_kw1994
    from dissertation.careers.chapter.points import subsidy_effects
    from dissertation.careers.policy import Policy

    for number, dollars in KW1994_SUBSIDIES.items():
        model, policy = read_kw1994(parameters, number), Policy(tuition_subsidy=dollars)
        write_json(subsidy_effects(model, sizes, policy), produces[number])


if results.HAS_FIT:

    def task_evaluate_fit(
        fit: Path = results.FIT,
        sizes: dict[str, int] = SIZES,
        produces: dict[str, Path] = results.AT_FIT,
    ) -> None:
        from dissertation.careers.chapter.points import subsidy_effects, young_people
        from dissertation.careers.estimation import load_fit

        model = load_fit(fit).model
        write_json(subsidy_effects(model, sizes), produces["effects"])
        write_parquet(young_people(model, sizes), produces["simulated"])
