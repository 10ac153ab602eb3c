"""Our value for each published number."""

from pathlib import Path
from typing import Annotated

import pandas as pd

from dissertation.aging.chapter import config
from dissertation.aging.chapter.analysis.headlines import PanelHeadlines
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Score


@scores(config.STUDY)
def model(
    headlines: Annotated[dict[str, float], config.HEADLINES["true_survivors"]],
    filtered: Annotated[dict[str, float], config.HEADLINES["filtered_all"]],
    moments: Annotated[dict[str, float], config.SURVIVOR_MOMENTS],
    targets: Annotated[Path, config.TARGETS],
) -> list[Score]:
    ours = headlines | moments
    mean = (
        f"The mean of women ({ours['f_corr_serial7']:.2f}) and men ({ours['m_corr_serial7']:.2f})."
    )
    found = []
    for name in pd.read_csv(targets).query("needs == 'model'")["id"]:
        note = mean if name == "corr_serial7_cognitive" else ""
        cause = "We use the true factors of simulated survivors; the paper names no population."
        if name in filtered:
            cause += f" With the filtered means of everyone it is {filtered[name]:.3f}."
        found.append(Score(name, ours[name], note=note, note_if_differs=cause))
    return found


@scores(config.STUDY)
def panel(headlines: Annotated[PanelHeadlines, config.PANEL_HEADLINES]) -> list[Score]:
    note = "Among the filtered means of everyone, the dead included."
    return [
        *(Score(name, value, note=note) for name, value in headlines.among_filtered.items()),
        *(Score(name, value) for name, value in headlines.direct.items()),
    ]
