import numpy as np
import pytest

from dissertation.demography.workers import solve_careers
from tests.demography.cases import uneven_case


def careers_at(economy, survival, wages, pension):
    careers = solve_careers(economy, survival[None], wages[None, None], np.array([pension]))
    return type(careers)(*(values[0] for values in careers))


@pytest.mark.parametrize("risk_aversion", [0.5, 2.5])
def test_closed_forms_agree_with_simulated_workers(risk_aversion):
    """Each worker draws shocks and takes the literal argmax of equation (2.8)."""
    economy, survival = uneven_case(1, working=4, risk_aversion=risk_aversion)
    wages, pension, e = np.array([0.9, 1.0, 1.2]), 0.6, 1 - risk_aversion
    careers = careers_at(economy, survival, wages, pension)
    rng, people = np.random.default_rng(0), 400_000
    everyone = np.arange(people)

    def shocks():
        return economy.shock_scale / rng.weibull(economy.shock_shape, (people, 3))

    def options(draws, transfer, utility, value):
        return utility * (transfer * draws) ** e * value

    beta, values = economy.discount_factor, {}
    retired = pension**e / e * np.cumprod(beta * survival[4:]).sum()
    for age in (4, 3, 2, 1):
        draws = shocks()
        values[age] = (((1 - economy.saving_rate) * wages * draws) ** e / e).mean(axis=0)
        for j in range(3):
            if age == 4:
                values[age][j] += retired
            else:
                moves = economy.transfer[age - 1, j], economy.move_utility[age - 1, j]
                best = options(draws, *moves, values[age + 1]).max(axis=1)
                values[age][j] += beta * survival[age] * best.mean()
        length = 1 + np.cumprod(beta * survival[age:]).sum()
        ours = length * np.exp(e * careers.log_equivalents[age - 1]) / e
        np.testing.assert_allclose(ours, values[age], rtol=2e-3)

    capital, origin = np.full(people, economy.initial_human_capital), np.zeros(people, int)
    transfer, utility = np.tile(economy.entry_transfer, (people, 1)), economy.entry_utility
    for age in (1, 2, 3, 4):
        draws = shocks()
        sector = options(draws, transfer, utility, values[age]).argmax(axis=1)
        capital *= (transfer * draws)[everyone, sector]
        from_first = np.bincount(sector[origin == 0]) / np.sum(origin == 0)
        np.testing.assert_allclose(careers.choices[age - 1, 0], from_first, atol=0.01)
        np.testing.assert_allclose(careers.heads[age - 1], np.bincount(sector) / people, atol=4e-3)
        totals = np.bincount(sector, capital) / people
        np.testing.assert_allclose(careers.human_capital[age - 1], totals, rtol=0.02)
        if age < 4:
            transfer, utility = (
                m[age - 1, sector] for m in (economy.transfer, economy.move_utility)
            )
            origin = sector


@pytest.mark.parametrize("risk_aversion", [0.5, 0.9999, 1.0001, 8.0])
def test_only_relative_wages_matter(risk_aversion):
    economy, survival = uneven_case(2, risk_aversion=risk_aversion)
    wages = np.array([0.9, 1.0, 1.2])
    low, high = (careers_at(economy, survival, k * wages, k * 0.6) for k in (1e-3, 1e3))
    np.testing.assert_allclose(low.choices.sum(axis=-1), 1)
    np.testing.assert_allclose(low.choices, high.choices, atol=1e-9)
