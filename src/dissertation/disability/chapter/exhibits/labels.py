"""Printed names of variables and samples."""

from dissertation.disability.chapter.analysis.fits import Fit
from dissertation.disability.chapter.config import SAGE_CASES

_WORDED = {
    "lung": "Lung disease",
    "education_years": "Years of education",
    "num_hh_members": "Household members",
    "comm_loc_affairs": "Local affairs",
    "comm_community_leader": "Community leader",
    "comm_soc_clubs": "Clubs",
    "comm_work_nbhd": "Work with neighbors",
    "comm_friends_over": "Friends over",
    "comm_diff_nbhd": "Other neighborhood",
    "comm_got_out": "Got out",
    "trust_nbhd": "Trusts neighbors",
    "trust_work": "Trusts colleagues",
    "trust_strangers": "Trusts strangers",
    "trust_gen": "Trusts in general",
    "trust_someone": "Trusts someone",
    "gov_impact": "Say in government",
    "gov_freedom": "Free to speak",
    "bmi": "Body mass index",
    "cognition": "Cognition category",
    "heart": "Heart disease",
    "psychiatric": "Psychiatric condition",
    "income_to_poverty": "Income over poverty line",
    "education_level": "Level of education",
    "household_size": "Household members",
}


def label(variable: str) -> str:
    return _WORDED.get(variable, variable.replace("_", " ").capitalize())


def title(fit: Fit) -> str:
    if fit.case in SAGE_CASES:
        country, cutoff = SAGE_CASES[fit.case]
        return f"{country.title()}, {cutoff}%"
    return fit.case.upper() + " stand-in" * fit.is_stand_in


def ours(fit: Fit) -> str:
    """The heading of our column beside the published one."""
    return "Recov." if fit.is_stand_in else "Ours"


def caveat(fits: dict[str, Fit]) -> str:
    """The last sentence of a note, if SAGE is the stand-in."""
    if any(fit.is_stand_in and fit.case in SAGE_CASES for fit in fits.values()):
        return " Agreement with the paper is calibration and recovery, never replication."
    return ""
