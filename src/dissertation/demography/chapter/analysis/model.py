"""The steps that solve the model. `simulations` has the experiments, and loads the compiler."""

from dataclasses import dataclass
from typing import Annotated

import pandas as pd

from dissertation.demography.chapter import config
from dissertation.demography.chapter.analysis.summaries import of_domains
from dissertation.demography.chapter.data.published import Parameters
from dissertation.demography.chapter.data.readers import Mortality
from dissertation.demography.economy import shock_scale
from dissertation.demography.life_tables import survival_from_death_rates
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import step


@dataclass(frozen=True)
class SteadyStates:
    """Each frame has the columns of `Equilibrium.to_frame`, but for the last two."""

    sweep: pd.DataFrame  # by population growth in percent
    roots: pd.DataFrame  # all steady states without growth, the richest first
    years: pd.DataFrame  # by year, closure of pensions and decay of the cost of licenses
    variants: pd.DataFrame
    elasticities: pd.DataFrame

    def scenario(self, decay: float = 0.0, pensions: str = "pooled") -> pd.DataFrame:
        chosen = (self.years["cost_decay"] == decay) & (self.years["pensions"] == pensions)
        return self.years[chosen].set_index("year")

    def share_of_output(self, payments: pd.DataFrame) -> float:
        """Without population growth."""
        return payments.loc[0.0].sum() / self.sweep["output"][0.0]


@dataclass(frozen=True)
class Transitions:
    """Paths by year."""

    stylized: pd.DataFrame
    projected: dict[str, pd.DataFrame]


@dataclass(frozen=True)
class Identities:
    structures_share: float
    technology_share: float
    frechet_scale: float


@step((config.LIFE_TABLES, config.SMOOTH_LIFE_TABLES))
def life_tables(
    mortality: Annotated[Mortality, config.MORTALITY],
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Survival scaled to each year's deaths, and the smooth interpolation without that."""
    rates, population, deaths = mortality
    age = population["age"]
    scaled = survival_from_death_rates(rates, population[age >= config.ENTRY_AGE], deaths=deaths)
    smooth = survival_from_death_rates(rates, population[age >= config.ENTRY_AGE - 1])
    return scaled, smooth


@step(config.STEADY_STATES)
def steady_states(
    parameters: Annotated[Parameters, config.PARAMETERS],
    table: Annotated[pd.DataFrame, config.LIFE_TABLES],
    smooth: Annotated[pd.DataFrame, config.SMOOTH_LIFE_TABLES],
) -> SteadyStates:
    from dissertation.demography.chapter.analysis import simulations

    economy = parameters.economy
    survival = simulations.survival_in(economy, table, parameters.survival_year)
    return SteadyStates(
        sweep=simulations.growth_sweep(economy, survival),
        roots=simulations.all_steady_states(economy, survival),
        years=simulations.yearly_states(economy, table),
        variants=simulations.variants(economy, table, smooth, parameters.printed_scale),
        elasticities=simulations.headline_elasticities(economy, table),
    )


@step(config.TRANSITIONS)
def transitions(
    parameters: Annotated[Parameters, config.PARAMETERS],
    table: Annotated[pd.DataFrame, config.LIFE_TABLES],
    periods: int = config.PERIODS,
) -> Transitions:
    from dissertation.demography.chapter.analysis import simulations

    economy = parameters.economy
    survival = simulations.survival_in(economy, table, parameters.survival_year)
    return Transitions(
        stylized=simulations.stylized_transition(economy, survival, periods),
        projected=simulations.projected_transitions(economy, table, periods),
    )


@step(config.IDENTITIES, rests_on=Basis.MODEL)
def identities(
    parameters: Annotated[Parameters, config.PARAMETERS],
    states: Annotated[SteadyStates, config.STEADY_STATES],
) -> Identities:
    """The two shares of output follow from α and ν, whatever the survival rates."""
    economy = parameters.economy
    user_cost = states.sweep["interest_rate"][0.0] + economy.structure_depreciation
    licenses = of_domains(states.sweep, "profit") / economy.input_weight  # profit is α of revenue
    return Identities(
        structures_share=states.share_of_output(user_cost * of_domains(states.sweep, "structures")),
        technology_share=states.share_of_output(licenses),
        frechet_scale=shock_scale(economy)[0],
    )
