"""Immunity that does not come from a simulated infection."""

from dissertation.covid.kernel.bitsets import add
from dissertation.covid.kernel.draws import Stream, uniform
from dissertation.covid.kernel.records import Array, step


@step
def draw_immune(probability: Array, draws: Stream, immune: Array) -> None:
    for person in range(len(probability)):
        add(immune, person, uniform(draws, person, 0) < probability[person])


@step
def protect(vaccinated: Array, low: float, high: float, draws: Stream, protected: Array) -> None:
    """Protect those whose lot, drawn once for life, lies in [low, high)."""
    for person in vaccinated:
        u = uniform(draws, person, 0)
        add(protected, person, (low <= u) & (u < high))
