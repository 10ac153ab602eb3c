"""Statistics of a panel, real or simulated."""

import pandas as pd

from dissertation.careers.chapter.config import CHOICES, OCCUPATIONS
from dissertation.careers.model import FIRST_AGE

FEWEST_WAGES = 10


def choice_shares(panel: pd.DataFrame) -> pd.DataFrame:
    """Percent by age and choice."""
    shares = pd.crosstab(panel["age"], panel["choice"].astype(str), normalize="index")
    return 100 * shares.reindex(columns=list(CHOICES), fill_value=0)


def mean_wages(panel: pd.DataFrame) -> pd.DataFrame:
    """By age, for each occupation and for `all`; NaN where there are too few."""
    wages = {job: panel["wage"].where(panel["choice"] == job) for job in OCCUPATIONS}
    by_age = pd.DataFrame(wages | {"all": panel["wage"]}).groupby(panel["age"])
    return by_age.mean().where(by_age.count() >= FEWEST_WAGES)


def transitions(panel: pd.DataFrame, given: str = "last_choice") -> pd.DataFrame:
    """Percent of the rows `given` last year's or this year's choice. Age 15 does not count."""
    later = panel[panel["age"] > FIRST_AGE]
    other = "choice" if given == "last_choice" else "last_choice"
    shares = pd.crosstab(later[given], later[other], normalize="index")
    return 100 * shares.reindex(index=list(CHOICES), columns=list(CHOICES), fill_value=0)


def initial_schooling(panel: pd.DataFrame) -> pd.Series:
    return panel[panel["age"] == FIRST_AGE].set_index("person")["h"]


def years_by_initial_schooling(panel: pd.DataFrame) -> pd.DataFrame:
    years = pd.crosstab(panel["person"], panel["choice"])
    return (
        years.reindex(columns=list(CHOICES), fill_value=0).groupby(initial_schooling(panel)).mean()
    )


def share_error(panel: pd.DataFrame, simulated: pd.DataFrame) -> float:
    """The root mean squared gap of the choice shares, in percentage points."""
    return float(((choice_shares(panel) - choice_shares(simulated)) ** 2).mean(axis=None) ** 0.5)


def sample_facts(panel: pd.DataFrame) -> dict[str, float]:
    """Those that the paper states."""
    shares = choice_shares(panel)
    moves = transitions(panel)
    wages = panel.groupby(["choice", "age"])["wage"].mean()  # however few there are
    return {
        "n_persons": len(initial_schooling(panel)),
        "n_at_26": (panel["age"] == 26).sum(),
        "n_person_years": len(panel),
        "share_school_16": shares.at[16, "school"],
        "share_blue_26": shares.at[26, "blue"],
        "share_white_26": shares.at[26, "white"],
        "white_to_white": moves.at["white", "white"],
        "white_to_blue": moves.at["white", "blue"],
        "wage_blue_16": wages["blue", 16],
        "wage_white_26": wages["white", 26],
        "wage_blue_26": wages["blue", 26],
    }
