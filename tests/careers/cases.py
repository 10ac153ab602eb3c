"""Small models that the tests share."""

from dataclasses import replace

from dissertation import careers
from dissertation.careers.chapter import published_model

SUBSIDY = careers.Policy(tuition_subsidy=2000)


def short(n_periods, changes=None, name="kw1997", **fields):
    """By default at the estimates of 1997, where every choice has a shock of some size."""
    model = replace(published_model(name), n_periods=n_periods, **fields)
    return model.with_parameters(changes or {})


def starting_with(*levels):
    return [{"h16": h, "share": 1 / len(levels), "p_school_at_15": 0.5} for h in levels]
