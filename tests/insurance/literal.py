"""Equations (1.2) to (1.11) as they stand: search over effort and saving, exact human capital."""

from functools import cache

import numpy as np


def brute_force(economy, policy, fiscal, assets):
    """Functions of (period, spell, human capital) that give value and consumption on `assets`."""
    (worker,), beta = economy.types, economy.discount_factor
    rate = (1 - economy.income_tax) * (1 / beta - 1)
    rates = policy.rates(economy)[0]
    separation = worker.separation_rates(economy.working_periods)
    efforts = np.linspace(0, 0.999, 500)[:, None]
    finds = np.clip(worker.search_slope * efforts + worker.search_intercept, 0, 1)

    def crra(x, sigma):
        return np.log(x) if sigma == 1 else x ** (1 - sigma) / (1 - sigma)

    leisure = crra(1 - efforts, economy.leisure_curvature) - crra(1, economy.leisure_curvature)
    growth = (1 + rate) ** economy.retired_periods
    in_retirement = fiscal.pension + fiscal.transfer + rate * growth / (growth - 1) * assets
    retired = (1 - beta**economy.retired_periods) / (1 - beta)
    retired = retired * crra(in_retirement, economy.risk_aversion)

    def searching(n, m, h):
        if n == economy.working_periods:
            return retired
        outcomes = finds * consuming(n, 0, h)[0] + (1 - finds) * consuming(n, m + 1, h)[0]
        return (economy.leisure_weight * leisure + outcomes).max(axis=0)

    @cache
    def consuming(n, m, h):
        if n == economy.working_periods:
            return retired, None
        following = (1 - worker.depreciation) * h
        if m == 0:
            taxes = fiscal.insurance_tax + economy.pension_tax + economy.income_tax
            income = (1 - taxes) * economy.wage_level * h
            following += worker.learning * h**worker.curvature
            ahead = (1 - separation[n]) * consuming(n + 1, 0, following)[0]
            ahead = ahead + separation[n] * searching(n + 1, 0, following)
        else:
            earlier = economy.wage_level * h * (1 - worker.depreciation) ** -m
            income = max(policy.floor, min(rates[n] * earlier, policy.cap)) * (m <= policy.duration)
            ahead = searching(n + 1, m, following)
        options = ((1 + rate) * assets + income + fiscal.transfer)[:, None] - assets
        values = crra(np.maximum(options, 1e-12), economy.risk_aversion) + beta * ahead
        return values.max(axis=1), options[np.arange(len(assets)), values.argmax(axis=1)]

    return consuming, searching


def simulate(household, economy, policy, fiscal, persons, seed):
    """Present values of the earnings and benefits in randomly drawn careers."""
    (worker,), rng = economy.types, np.random.default_rng(seed)
    gross = 1 + (1 - economy.income_tax) * (1 / economy.discount_factor - 1)
    separation, rates = worker.separation_rates(economy.working_periods), policy.rates(economy)[0]
    h, spell = np.full(persons, worker.initial_human_capital), np.ones(persons, int)
    assets, earnings, benefits = np.zeros((3, persons))

    def rule(method, n):
        out = np.empty(persons)
        for m, level in set(zip(spell, h, strict=True)):
            who = (spell == m) & (h == level)
            out[who] = method(n, m, assets[who], human_capital=level)
        return out

    for n in range(economy.working_periods):
        finds = worker.search_intercept + worker.search_slope * rule(household.effort, n)
        spell = np.where(rng.random(persons) < finds, 0, spell)
        wage = economy.wage_level * h * (spell == 0)
        earlier = economy.wage_level * h / (1 - worker.depreciation) ** spell
        benefit = np.clip(rates[n] * earlier, policy.floor, policy.cap)
        benefit *= (spell >= 1) & (spell <= policy.duration)
        net = (1 - fiscal.insurance_tax - economy.pension_tax - economy.income_tax) * wage
        assets = gross * assets + net + benefit + fiscal.transfer - rule(household.consumption, n)
        earnings += economy.discount_factor**n * wage
        benefits += economy.discount_factor**n * benefit
        h = (1 - worker.depreciation) * h + (spell == 0) * worker.learning * h**worker.curvature
        spell = np.where(spell == 0, rng.random(persons) < separation[n], spell + 1)
    return earnings, benefits
