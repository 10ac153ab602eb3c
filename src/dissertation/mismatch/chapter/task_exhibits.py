"""Figures, tables, numbers for the text, and scores."""

from pathlib import Path
from typing import Any

from dissertation.mismatch.chapter.inputs import RUNS, SAMPLING, STUDY, RunInputs


def task_show_states(
    inputs: RunInputs = RUNS,
    produces: dict[str, Any] = {
        "traits": STUDY.figure("states_traits"),
        "allocation": STUDY.figure("states_allocation"),
        "series": STUDY.figure("states_series"),
        "numbers": STUDY.numbers("states"),
    },
) -> None:
    from dissertation.mismatch.chapter import show_states as show
    from dissertation.mismatch.chapter.runs import Runs

    runs = Runs.read(**inputs)
    show.draw_traits(runs, produces["traits"])
    show.draw_allocation(runs, produces["allocation"])
    show.draw_series(runs, produces["series"])
    show.write_numbers(runs, produces["numbers"])


def task_show_industries(
    inputs: RunInputs = RUNS,
    bands: Path = SAMPLING["us_bands"],
    targets: Path = STUDY.published("targets.csv"),
    produces: dict[str, Any] = {
        "unemployment": STUDY.figure("us_unemployment"),
        "measures": STUDY.figure("us_measures"),
        "sectors": STUDY.table("us_sectors"),
        "landmarks": STUDY.table("us_landmarks"),
        "numbers": STUDY.numbers("industries"),
    },
) -> None:
    import pandas as pd

    from dissertation.mismatch.chapter import show_industries as show
    from dissertation.mismatch.chapter.runs import Runs

    runs, index_bands = Runs.read(**inputs), pd.read_parquet(bands)
    show.draw_unemployment(runs, index_bands, produces["unemployment"])
    show.draw_measures(runs, produces["measures"])
    show.tabulate_sectors(runs, produces["sectors"])
    show.tabulate_landmarks(runs, pd.read_csv(targets), produces["landmarks"])
    show.write_numbers(runs, index_bands, produces["numbers"])


def task_draw_siab(
    inputs: RunInputs = RUNS,
    produces: dict[str, Any] = {
        "traits": STUDY.figure("records_traits"),
        "means": STUDY.figure("records_means"),
        "allocations": STUDY.figure("records_allocations"),
        "series": STUDY.figure("records_series"),
        "aggregates": STUDY.figure("records_aggregates"),
    },
) -> None:
    from dissertation.mismatch.chapter import show_siab_figures as show
    from dissertation.mismatch.chapter.runs import Runs

    runs = Runs.read(**inputs)
    show.draw_traits(runs, produces["traits"])
    show.draw_means(runs, produces["means"])
    show.draw_allocations(runs, produces["allocations"])
    show.draw_series(runs, produces["series"])
    show.draw_aggregates(runs, produces["aggregates"])


def task_tabulate_siab(
    inputs: RunInputs = RUNS,
    corrected: Path = SAMPLING["siab_corrected"],
    produces: dict[str, Any] = {
        "panels": STUDY.table("panels"),
        "places": STUDY.table("places"),
        "occupations": STUDY.table("occupations"),
        "moved": STUDY.table("moved"),
        "areas": STUDY.table("areas"),
        "productivity": STUDY.table("productivity"),
    },
) -> None:
    import pandas as pd

    from dissertation.mismatch.chapter import show_siab_tables as show
    from dissertation.mismatch.chapter.runs import Runs

    runs = Runs.read(**inputs)
    show.tabulate_panels(runs, produces["panels"])
    show.tabulate_dispersion(runs, produces["places"], geography=True)
    show.tabulate_dispersion(runs, produces["occupations"], geography=False)
    show.tabulate_moved(runs, pd.read_parquet(corrected), produces["moved"])
    show.tabulate_areas(runs, produces["areas"])
    show.tabulate_productivity(runs, produces["productivity"])


def task_show_comparisons(
    inputs: RunInputs = RUNS,
    noise: Path = SAMPLING["noise"],
    produces: dict[str, Any] = {
        "decomposition": STUDY.figure("decomposition"),
        "gain_curves": STUDY.figure("gain_curves"),
        "noise": STUDY.figure("noise"),
        "weights": STUDY.table("weights"),
        "sensitivity": STUDY.table("sensitivity"),
        "cycles_and_costs": STUDY.table("cycles_and_costs"),
        "numbers": STUDY.numbers("comparisons"),
    },
) -> None:
    import pandas as pd

    from dissertation.mismatch.chapter import show_comparisons as show
    from dissertation.mismatch.chapter.runs import Runs

    runs, experiment = Runs.read(**inputs), pd.read_parquet(noise)
    show.draw_decomposition(runs, produces["decomposition"])
    show.draw_gain_curves(runs, produces["gain_curves"])
    show.draw_noise(runs, experiment, produces["noise"])
    show.tabulate_decomposition(runs, produces["weights"])
    show.tabulate_sensitivity(runs, produces["sensitivity"])
    show.tabulate_cycles_and_costs(runs, produces["cycles_and_costs"])
    show.write_numbers(runs, experiment, produces["numbers"])


def task_score(inputs: RunInputs = RUNS, produces: Path = STUDY.scores("all")) -> None:
    from dissertation.mismatch.chapter.runs import Runs
    from dissertation.mismatch.chapter.scores import score
    from dissertation.pipeline.exhibits.scorecard import save_scores

    save_scores(score(Runs.read(**inputs)), produces)


def task_export(
    inputs: RunInputs = RUNS,
    produces: dict[str, Path] = {
        "series": STUDY.result("series.csv"),
        "sectors": STUDY.result("sectors.csv"),
    },
) -> None:
    """The numbers behind the figures, for readers who want to draw their own."""
    import pandas as pd

    from dissertation.mismatch.chapter.runs import Runs
    from dissertation.pipeline.files import write_csv

    results = Runs.read(**inputs).all_years()
    for part, path in produces.items():
        tables = [
            getattr(result, part).reset_index().assign(panel=name, basis=basis.value)
            for name, (result, basis) in results.items()
        ]
        write_csv(pd.concat(tables).set_index(["panel", "basis"]).reset_index(), path)
