"""Tests of the paper's claims on its scenarios. Each takes the effects of one specification."""

from collections.abc import Callable

from dissertation.covid.chapter.analysis.effects import Effects

Values = dict[str, float]
Verdict = tuple[bool, str]  # whether the claim holds, and the evidence

LITTLE = 5  # percent: twice the change that the paper calls little (Section 1.B.15)
MUCH = 10


def tests_and_seasons_lead(e: Values) -> Verdict:
    tests, seasons, doses = (
        e[f"factors_{name}"] for name in ("rapid_tests", "seasonality", "vaccinations")
    )
    return min(tests, seasons) > doses, (
        f"Of the infections averted, rapid tests account for {tests:.0f}%, seasonality for "
        f"{seasons:.0f}% and vaccinations for {doses:.0f}%."
    )


def tests_act_sooner(e: Values) -> Verdict:
    tests, doses = e["averted_by_rapid_tests"], e["averted_by_vaccinations"]
    return tests > doses, (
        f"From January to May, rapid tests alone avert {tests:.0f}% of the infections and "
        f"vaccinations alone {doses:.0f}%."
    )


def tests_replace_restrictions(e: Values) -> Verdict:
    tests, schools = e["mandatory_tests"], e["schools_open"]
    return tests + schools < 0, (
        f"Mandatory tests at work change infections by {tests:+.0f}%, and lifting all limits on "
        f"attendance in schools and childcare by {schools:+.0f}%."
    )


def closing_schools_adds_little(e: Values) -> Verdict:
    closed = e["schools_closed"]
    return abs(closed) < LITTLE, (
        f"Closing changes infections by {closed:+.1f}%, where we take under {LITTLE}% as little."
    )


def open_schools_need_tests(e: Values) -> Verdict:
    tested, untested = e["schools_open"], e["schools_untested"]
    return 0 < tested < untested / 2, (
        f"Opening changes infections by {tested:+.1f}% with tests and by {untested:+.1f}% without."
    )


def tests_beat_home_office(e: Values) -> Verdict:
    tests, at_home = e["mandatory_tests"], e["attendance_low"]
    return tests < min(at_home, 0), (
        f"Mandatory tests change infections by {tests:+.1f}%, and a tenth fewer people at work by "
        f"{at_home:+.1f}%."
    )


def home_office_matters_little(e: Values) -> Verdict:
    fewer, more = e["attendance_low"], e["attendance_high"]
    return max(abs(fewer), abs(more)) < LITTLE, (
        f"Infections change by {fewer:+.1f}% with fewer at work and by {more:+.1f}% with more, "
        f"where we take under {LITTLE}% as little."
    )


def fewer_offers_cost(e: Values) -> Verdict:
    rise = e["march_offers"]
    return rise > 0, f"The offers of March change infections by {rise:+.1f}%."


def targeting_pays(e: Values) -> Verdict:
    equal, as_in_paper = e["random_equal"], e["random_all"]
    return equal > MUCH, (
        f"As many tests by lot change infections by {equal:+.0f}%. The paper's own lots, which "
        f"change the number of tests, give {as_in_paper:+.0f}%."
    )


TESTS: tuple[Callable[[Values], Verdict], ...] = (
    *(tests_and_seasons_lead, tests_act_sooner, tests_replace_restrictions),
    *(closing_schools_adds_little, open_schools_need_tests, tests_beat_home_office),
    *(home_office_matters_little, fewer_offers_cost, targeting_pays),
)
UNTESTED = {
    "keep_testing": "This is advice for the time after the simulated period.",
    "opening_was_worth_it": "The model has no cost of closed schools.",
    "tests_are_cheap": "The paper quotes prices, and the model has none.",
    "self_tests_follow_signs": "The model has one kind of rapid test.",
    "screening_reaches_all": "The model's persons have no income or social status.",
}


def judge(test: Callable[[Values], Verdict], effects: Effects) -> Verdict | None:
    """None if the specification lacks a scenario that the test needs."""
    try:
        return test({name: float(effect.value) for name, effect in effects.items()})
    except KeyError:
        return None
