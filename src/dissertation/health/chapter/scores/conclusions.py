"""The paper's conclusions, tested on ELSA. Without it, the HRS speaks to persistence."""

from typing import Annotated

from dissertation.health.chapter.analysis.calibration import Channels
from dissertation.health.chapter.analysis.first_stage import Chains
from dissertation.health.chapter.analysis.second_stage import Runs
from dissertation.health.chapter.analysis.summaries import gap, persistence_of
from dissertation.health.chapter.analysis.surveys import HrsResults
from dissertation.health.chapter.config import HRS, STUDY
from dissertation.health.chapter.data.elsa import ElsaBasis
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Conclusion


@scores(STUDY)
def persistence(chains: Chains, basis: ElsaBasis) -> list[Conclusion]:
    if basis == Basis.STAND_IN:
        return []
    hidden, observed = (chains[n].chain.persistence[:, 1].mean() for n in ("full", "observed"))
    return [_persistence("ELSA", hidden, observed)]


@scores(STUDY)
def persistence_in_hrs(results: Annotated[HrsResults, HRS], basis: ElsaBasis) -> list[Conclusion]:
    if basis != Basis.STAND_IN:
        return []
    fits = (results.constant[name] for name in ("hidden", "observed"))
    hidden, observed = (persistence_of(fit)["value"].iloc[-1] for fit in fits)
    return [_persistence("the HRS", hidden, observed)]


@scores(STUDY)
def understatement(runs: Runs, channels: Channels) -> list[Conclusion]:
    phi_h = {variant: run.fit.model.parameters.phi_h for variant, run in runs.items()}
    costs = {variant: run.costs.loc["living", "value"] for variant, run in runs.items()}
    is_lower = costs["ignoring_me"] < costs["with_me"]
    gaps = gap(**costs).xs("earnings", level="outcome")
    parts = channels.loc["initially_bad", "earnings"]
    return [
        Conclusion(
            "time_cost",
            bool(phi_h["ignoring_me"] < phi_h["with_me"]),
            "It is {with_me:,.0f} hours, and {ignoring_me:,.0f} if errors are ignored.".format(
                **phi_h
            ),
        ),
        Conclusion(
            "lifetime_costs",
            bool(is_lower.all()),
            f"Of the {len(is_lower)} costs, {is_lower.sum()} are lower if errors are ignored.",
        ),
        Conclusion(
            "initially_unhealthy",
            bool(gaps["initially_bad"] > max(gaps["all"], 100)),
            f"Modelling the errors changes the cost in earnings by {gaps['initially_bad']:.0f}% "
            f"for them, and by {gaps['all']:.0f}% for everyone.",
        ),
        Conclusion(
            "channels",
            bool(parts["chain"] > 0 and parts["phi_h"] > 0),
            f"For the initially unhealthy, the chain adds {parts['chain']:,.0f} pounds to the cost "
            f"in earnings, and the time cost {parts['phi_h']:,.0f}.",
        ),
    ]


def _persistence(survey: str, hidden: float, observed: float) -> Conclusion:
    evidence = (
        f"In {survey}, bad health lasts another wave with a probability of {hidden:.2f}, and of "
        f"{observed:.2f} if reports count as the truth."
    )
    return Conclusion("persistence", bool(hidden > observed), evidence)
