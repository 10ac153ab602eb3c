"""What the exhibits and the text call the solvers and suites."""

from collections.abc import Iterable, Sequence

LABELS = {
    "default": "Default preset",
    "default_scalar": "Default preset, scalar",
    "default_noisy": "Default preset",
    "paper": "Paper preset",
    "paper_scalar": "Paper preset, scalar",
    "paper_noisy": "Paper preset",
    **{
        f"{p}_{n}": f"{p.title()} preset, batches of {n}"
        for p in ("default", "paper")
        for n in (2, 4, 8)
    },
    "dfols": "DFO-LS",
    "dfols_scaled": "DFO-LS, rescaled",
    **{f"dfols_{m}": f"DFO-LS, {m} repetitions" for m in (3, 5, 10)},
    "pounders": "POUNDERS",
    "scipy_trf": "SciPy, finite differences",
    "pybobyqa": "Py-BOBYQA",
    "nlopt_bobyqa": "NLopt BOBYQA",
    "nlopt_neldermead": "NLopt Nelder-Mead",
    "scipy_neldermead": "SciPy Nelder-Mead",
}
SUITES = {
    "nist": "NIST regressions",
    "scaled": "Moré-Wild in random units",
    "bounded": "Moré-Wild with binding bounds",
    "calibration": "Calibration problems",
}
VARIANTS = {
    "default": "Default preset",
    "no_curvature": "Linear models of the nearest points",
    "jacobian_only": "Curvature in the fit, but not in the step",
    "equal_radii": "First sample and first step both at 0.1",
    "radius_rule": "The paper's radius rule",
    "no_scaling": "One unit for all parameters",
    "no_discount": "Exploding values at full weight",
    "no_restart": "No restart",
    "paper": "Paper preset",
    "paper_discard_all": "A new sample in each iteration",
    "paper_random_hull": "Random points on the border",
    "paper_full_newton": "Quadratic residual models",
}


def absent(solvers: Sequence[str], present: Iterable[str]) -> str:
    """Words for a caption, if a peer did not run."""
    ran = set(present)
    missing = [LABELS[solver] for solver in solvers if solver not in ran]
    return f" (left out, since not installed: {'; '.join(missing)})" if missing else ""
