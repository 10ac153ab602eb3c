"""The optimizer's own time beside that of DFO-LS, on the same ten problems.

Each run ends at the tolerance 1e-7 or after 100 evaluations. The time in the residual function is
taken out, and `seconds` is what remains per evaluation.
"""

from dataclasses import replace
from pathlib import Path

from benchmarks.harness import Result, measure, run_peer
from benchmarks.optimizer_peer import own_time

PEER = ["dfo-ls==1.6.5", "optimagic==0.5.3"]


def prepare(preset):
    from dissertation.optimizer import least_squares

    def solve(residuals, x0, budget):
        least_squares(residuals, x0, stopping_maxfun=budget, preset=preset)

    return own_time(solve)


def run() -> list[Result]:
    peer = run_peer(Path(__file__).with_name("optimizer_peer.py"), PEER)
    results = []
    for name, preset in [("overhead", "default"), ("overhead_paper_preset", "paper")]:
        result, ours = measure(name, prepare, preset, repeats=9)
        for problem, gap in ours["gaps"].items():
            assert max(gap, peer["gaps"][problem]) < 1e-3, f"{problem} was not solved"
        seconds = result.seconds * ours["own_share"] / ours["evaluations"]
        results.append(
            replace(result, seconds=seconds, peer="DFO-LS", peer_seconds=peer["seconds"])
        )
    return results
