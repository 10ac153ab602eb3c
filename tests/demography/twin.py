"""The model in plain numpy, age by age in the paper's terms, with none of the engine's code."""

from math import gamma as gamma_function
from types import SimpleNamespace

import numpy as np
from scipy import optimize


def frechet_scale(economy):
    mean_one = np.ones(len(economy.sectors)) / gamma_function(1 - 1 / economy.shock_shape)
    return mean_one if economy.shock_scale is None else economy.shock_scale


def at_age(matrices, age):
    return matrices if matrices.ndim == 2 else matrices[age - 1]


def life(economy, survival, wages, pension, past=None):
    """Propositions 2 and 6 for one cohort. `past` is (age, human capital, heads) once it is old."""
    working, kappa, e = economy.working_periods, economy.shock_shape, 1 - economy.risk_aversion
    scale, beta = frechet_scale(economy), economy.discount_factor
    moment, mean = gamma_function(1 - e / kappa), gamma_function(1 - 1 / kappa) * scale
    sign = np.sign(e)

    def flow(age):
        return moment * (scale * (1 - economy.saving_rate) * wages[age - 1]) ** e / e

    value = flow(working) + pension**e / e * np.cumprod(beta * survival[working:]).sum()
    choices = {}
    for age in range(working - 1, 0, -1):
        tau, chi = at_age(economy.transfer, age), at_age(economy.move_utility, age)
        q = (scale * tau * (sign * chi * value) ** (1 / e)) ** kappa
        choices[age] = q / q.sum(axis=1, keepdims=True)
        value = flow(age) + sign * beta * survival[age] * moment * q.sum(axis=1) ** (e / kappa)
    q = (
        scale * economy.entry_transfer * (sign * economy.entry_utility * value) ** (1 / e)
    ) ** kappa
    entry = q / q.sum()

    first = economy.initial_human_capital * mean * economy.entry_transfer * entry ** (1 - 1 / kappa)
    start, capital, heads = past or (1, first, entry)
    capital, heads = {start: capital}, {start: heads}
    for age in range(start, working):
        kept = at_age(economy.transfer, age) * choices[age] ** (1 - 1 / kappa)
        capital[age + 1] = mean * (capital[age] @ kept)
        heads[age + 1] = heads[age] @ choices[age]
    return SimpleNamespace(capital=capital, heads=heads, mean=mean)


def firms(economy, rate, wages, technology, output, cost_factor):
    """Equations (2.31) to (2.38)."""
    alpha, nu, eta = economy.input_weight, economy.bundle_weight, economy.labor_weight
    sigma, psi = economy.machine_elasticity, economy.sector_elasticity
    machine_rent = rate + economy.machine_depreciation
    structure_rent = rate + economy.structure_depreciation
    machine_term = (1 - eta) ** sigma * (machine_rent / technology) ** (1 - sigma)
    bundle_price = (machine_term + eta**sigma * wages ** (1 - sigma)) ** (1 / (1 - sigma))
    input_price = (bundle_price / nu) ** nu * (structure_rent / (1 - nu)) ** (1 - nu)
    license_price = cost_factor * economy.license_cost / (1 - alpha)
    price = (input_price / alpha) ** alpha * (license_price / (1 - alpha)) ** (1 - alpha)
    price = price / economy.productivity
    spending = alpha * price * (economy.sector_weight / price) ** psi * output
    bundles = nu * spending / bundle_price
    return SimpleNamespace(
        price_index=np.sum(economy.sector_weight**psi * price ** (1 - psi)),
        labor=(eta * bundle_price / wages) ** sigma * bundles,
        machines=((1 - eta) * technology * bundle_price / machine_rent) ** sigma
        * bundles
        / technology,
        structures=(1 - nu) * spending / structure_rent,
        marginal_profit=nu
        * (1 - alpha)
        * spending
        * machine_term
        / bundle_price ** (1 - sigma)
        / technology,
    )


def research_slopes(economy, technology, patents):
    """A C' and A' C."""
    iota, d, e = economy.patent_cost, economy.patent_curvature, economy.patent_spillover
    return (
        (1 + technology) ** -e * iota * d * patents ** (d - 1),
        -e * (1 + technology) ** (-e - 1) * iota * patents**d,
    )


def age_shares(survival, growth):
    masses = np.r_[1, np.cumprod(survival)] * (1 + growth) ** -np.arange(len(survival) + 1.0)
    return masses / masses.sum()


def fit_growth(economy, survival, ratio):
    def gap(growth):
        shares, working = age_shares(survival, growth), economy.working_periods
        return shares[working + 1 :].sum() / shares[1 : working + 1].sum() - ratio

    return optimize.brentq(gap, -0.1, 0.1, xtol=1e-14)


def pack(rate, output, pension, wages, technology):
    return np.r_[rate, np.log([output, pension]), np.log(wages), np.log(technology)]


def unknowns_of(state):
    return pack(state.interest_rate, state.output, state.pension, state.wages, state.technology)


def residuals(unknowns, economy, survival, growth, cost_factor=1.0, pensions="pooled"):
    rate, (output, pension) = unknowns[0], np.exp(unknowns[1:3])
    wages, technology = np.exp(unknowns[3:]).reshape(2, -1)
    working, shares = economy.working_periods, age_shares(survival, growth)
    cohort = life(economy, survival, [wages] * working, pension)
    capital = np.array(list(cohort.capital.values()))
    earnings = capital @ (cohort.mean * wages)

    def funds(replacement):
        """The total balance, and the gap in the pension budget."""
        pensions_paid = np.full(economy.retired_periods, replacement * earnings[-1])
        flows = shares[1:] * np.r_[economy.saving_rate * earnings, -pensions_paid]
        balance = total = 0.0
        for flow in flows:
            balance = balance * (1 + rate) / (1 + growth) + flow
            total += balance
        return total, (rate * total + flows.sum() if pensions == "pooled" else balance)

    at_zero, at_one = funds(0.0)[1], funds(1.0)[1]
    replacement = at_zero / (at_zero - at_one)
    firm = firms(economy, rate, wages, technology, output, cost_factor)
    direct, external = research_slopes(
        economy, technology, economy.patent_depreciation * technology
    )
    ratios = np.r_[
        firm.price_index,
        (firm.machines + firm.structures).sum() / funds(replacement)[0],
        replacement * earnings[-1] / capital[-1].sum() / pension,
        firm.labor / (cohort.mean * (shares[1 : working + 1] @ capital)),
        firm.marginal_profit / ((rate + economy.patent_depreciation) * direct + external),
    ]
    return ratios - 1


def steady_state(start, *case):
    """The unknowns in the order of `pack`."""
    root = optimize.root(residuals, start, args=case, tol=1e-10)
    assert np.abs(root.fun).max() < 1e-9
    return root.x


def transition_errors(economy, survival, entrants, cost_factor, growth, path):
    """The largest relative error in a path's conditions, up to a lifetime before its end.

    `survival`, `entrants` and `cost_factor` are by date. Cohorts are keyed by their date of entry.
    """
    working, oldest = economy.working_periods, survival.shape[1]
    rate, wages, theta = path.interest_rate, path.wages, path.technology
    dates = range(1, len(rate) - oldest - 1)

    def zeta(t, s):
        return survival[max(t, 0), s]

    def mass(t, s):
        born = entrants[t - s] if t >= s else entrants[0] * (1 + growth) ** (t - s)
        return born * np.prod([zeta(t - s + m, m) for m in range(s)])

    def annuity(t, s):
        return 1 if s == oldest else 1 + zeta(t, s) * annuity(t + 1, s + 1) / (1 + rate[t + 1])

    old = life(economy, survival[0], [wages[0]] * working, path.pension[0])
    cohorts = {}
    for entry in range(1 - working, dates[-1]):
        cohorts[entry] = life(
            economy,
            np.array([zeta(entry + s, s) for s in range(oldest)]),
            [wages[max(entry + s, 0)] for s in range(1, working + 1)],
            path.pension[entry + working],
            (-entry, old.capital[-entry], old.heads[-entry]) if entry < 0 else None,
        )
    balance = {(t, 0): 0.0 for t in range(len(rate))}
    for s in range(1, oldest + 1):
        pay = old.capital[min(s, working)] @ (old.mean * wages[0])
        saved = economy.saving_rate if s <= working else -path.replacement_rate[0]
        balance[0, s] = balance[0, s - 1] * (1 + rate[0]) / (1 + growth) + saved * pay * mass(0, s)

    ratios = []
    for t in dates:
        capital = {s: mass(t, s) * cohorts[t - s].capital[s] for s in range(1, working + 1)}
        for s in range(1, oldest + 1):
            balance[t, s] = (1 + rate[t]) * balance[t - 1, s - 1]
            if s <= working:
                balance[t, s] += economy.saving_rate * capital[s] @ (old.mean * wages[t])
            else:
                balance[t, s] -= balance[t, s] / annuity(t, s)
        people = sum(mass(t, s) for s in range(oldest + 1))
        payout = (1 + rate[t + 1]) * balance[t, working] / annuity(t + 1, working + 1)
        now, then = (
            firms(economy, rate[d], wages[d], theta[d], path.output[d], cost_factor[d])
            for d in (t, t + 1)
        )
        keep = 1 - economy.patent_depreciation
        cost, _ = research_slopes(economy, theta[t], theta[t + 1] - keep * theta[t])
        direct, external = research_slopes(
            economy, theta[t + 1], theta[t + 2] - keep * theta[t + 1]
        )
        heads = sum(mass(t, s) * cohorts[t - s].heads[s] for s in range(1, working + 1))
        ratios += [
            now.price_index,
            *people * now.labor / (old.mean * sum(capital.values())),
            *people * path.workers[t] / heads,
            people
            * (now.machines + now.structures).sum()
            / sum(balance[t - 1, s] for s in range(oldest + 1)),
            payout / (zeta(t, working) * capital[working].sum()) / path.pension[t],
            *(then.marginal_profit - external + keep * direct) / ((1 + rate[t + 1]) * cost),
        ]
    return np.abs(np.array(ratios) - 1).max()
