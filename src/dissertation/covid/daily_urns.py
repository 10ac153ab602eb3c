"""Random contacts as the paper has them: everyone's are matched in pairs, each day.

This is many times slower than sampling from the side of the infectious, and serves to check it.
"""

import numpy as np

from dissertation.covid.kernel.attendance import FIRST_CONTACT, is_available, n_contacts
from dissertation.covid.kernel.draws import uniform
from dissertation.covid.kernel.records import Array, DayState, step
from dissertation.covid.kernel.transmission import is_susceptible, open_case
from dissertation.covid.simulation import Simulation


class DailyUrns(Simulation):
    """A simulation that differs in its random contacts alone."""

    def _infect_at_random(self, today: DayState, network: int, spreaders: np.ndarray) -> int:
        model = self._model
        state = self._state
        urns = model.population._urns[network]
        rng = np.random.default_rng(self._daily(f"urns {model.population.networks[network].name}"))
        contacts = np.zeros(len(urns.pool), np.int32)
        _draw_surviving(today, network, urns.pool, contacts)
        seats = rng.permutation(np.flatnonzero(contacts))
        pairs = urns.pool[urns.pairs(seats, contacts[seats], rng)]
        pairs = np.vstack([pairs, pairs[:, ::-1]])
        case_of = np.full(len(model.population), -1, np.int32)
        case_of[state.cases["person"][spreaders]] = spreaders
        sources, partners = case_of[pairs[:, 0]], pairs[:, 1]
        sources, partners = sources[sources >= 0], partners[sources >= 0]
        risk = model._schedule.strains[state.cases["strain"][sources]]
        hits = rng.random(len(risk)) < risk * model.disease._susceptibility[today.ages[partners]]
        return _infect(
            today.flags, network, sources[hits], partners[hits], state.cases, state.n_cases
        )


@step
def _draw_surviving(today: DayState, network: int, members: Array, contacts: Array) -> None:
    layer = today.layers[network]
    for seat, person in enumerate(members):
        traits = today.people[person]
        if is_available(today, layer, person, traits):
            for contact in range(n_contacts(today, layer, person, traits)):
                lot = uniform(layer.stream, person, FIRST_CONTACT + contact)
                contacts[seat] += lot < layer.transmission


@step
def _infect(
    flags: Array, network: int, sources: Array, partners: Array, cases: Array, n: int
) -> int:
    for position, partner in enumerate(partners):
        if is_susceptible(flags, partner):
            source = cases[sources[position]]
            open_case(flags, cases[n], partner, source.strain, network)
            source.offspring += 1
            n += 1
    return n
