"""Small models. They share the factors a and b, and with them most compiled code."""

import numpy as np

from dissertation.aging import Factor, Measure, Model, Survival, parameter_table, simulate

TRUTH = {"a": 0.15, "b": 0.1, "a*a": -0.08, "b*b": 0.05, "a*b": 0.1, "substitution": -0.8}


def small_model(form="translog", link=None, periods=4, reverse=False):
    def measures(name):
        listed = [Measure(f"{name}1", loading=1, intercept=0), f"{name}2", f"{name}3"]
        return listed[::-1] if reverse else listed

    factors = {"a": Factor(measures("a"), transition=form), "b": Factor(measures("b"))}
    return Model(
        factors, periods=range(periods), survival=link and Survival("alive", "a", link=link)
    )


def true_parameters(model):
    def value(row):
        if row.name == "alive":
            probit = model.survival.link == "probit"
            return {"intercept": 1.0 if probit else 0.8, "loading": 0.6 if probit else 0.08}.get(
                row.kind, 0.4
            )
        if row.kind == "transition":
            return 0.7 if row.term == row.name else TRUTH.get(row.term, -0.1)
        if row.kind == "initial_chol":
            return 0.8 if row.term == row.name else 0.3
        if row.kind == "loading":
            return {"2": 1.3, "3": -0.7}[row.name[-1]]
        return {"intercept": 0.4, "error_sd": 0.6, "shock_sd": 0.35, "initial_mean": 0.2}[row.kind]

    table = parameter_table(model)
    return table.assign(value=[r.value if r.fixed else value(r) for r in table.itertuples()])


def draw(model, n, seed=0, parameters=None, missing=0.2):
    parameters = true_parameters(model) if parameters is None else parameters
    data = simulate(model, parameters, n, seed=seed).data
    columns = sorted(data.columns.difference(["id", "period", "alive"]))
    gaps = np.random.default_rng(seed + 1000).random((len(data), len(columns))) < missing
    data[columns] = data[columns].mask(gaps)
    return data


def changed(parameters, condition, value):
    return parameters.assign(value=parameters["value"].mask(parameters.eval(condition), value))
