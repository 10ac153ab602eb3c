"""The costly half of the confidence-set bootstrap: a policy's effects at drawn parameters."""

from typing import Literal

import pandas as pd

from dissertation.careers.ellipsoid import ellipsoid_of, made_uniform
from dissertation.careers.families import FAMILIES
from dissertation.careers.model import FIRST_AGE, Model
from dissertation.careers.policy import Policy
from dissertation.careers.prediction import Prediction, Predictor
from dissertation.numerics.checks import require_count, require_level
from dissertation.numerics.limits import require_memory
from dissertation.numerics.progress import Progress, tell

N_PERSONS = 5_000  # of each type
N_POINTS = 256


def bootstrap(
    model: Model,
    covariance: pd.DataFrame,
    policy: Policy,
    *,
    n_draws: int,
    first_draw: int = 0,
    distribution: Literal["normal", "uniform"] = "normal",
    level: float = 0.95,
    n_persons: int = N_PERSONS,
    n_points: int = N_POINTS,
    shortcuts: bool = True,
    seed: int = 0,
    progress: Progress = None,
) -> pd.DataFrame:
    """The effect of a policy on final schooling, at draws around the model's parameters.

    Args:
        model: The baseline, at the point estimate.
        covariance: Of the estimates, with their names as index and columns. Parameters that it
            leaves out stay at their values.
        policy: The change whose effect is wanted.
        n_draws: The number of draws of the parameters.
        first_draw: The number of the first. A row depends on its own number alone, so blocks can be
            run apart and joined.
        distribution: "normal" draws are not confined to a confidence set: `accepted_draws` does
            that for any level. "uniform" ones fill the confidence set of `level`.
        level: The coverage of that set, between 0 and 1. Normal draws ignore it.
        n_persons: Simulated people of each type, the same at all draws.
        n_points: Integration points for Emax in each period.
        shortcuts: Give late periods fewer than `n_points`, and stop following people once they have
            left school.
        seed: Of the draws, the points and people's shocks.
        progress: A function, such as `print`, that gets a line of text for every 100 draws.

    Returns:
        A row for each draw: the effects `general`, `type_1`, ..., in years; `distance`, the squared
        Mahalanobis distance from the estimate, and its degrees of freedom `rank`; `followed`, the
        years for which people were followed; and the baseline choice shares, as `share_blue_16`.

    Example:
        >>> import pandas as pd
        >>> from dissertation import careers
        >>> from dissertation.careers.chapter import published_model
        >>> model = published_model("kw1994_1")
        >>> name = "nonpec.school.constant"
        >>> covariance = pd.DataFrame(100.0**2, [name], [name])
        >>> subsidy = careers.Policy(tuition_subsidy=500)
        >>> draws = careers.bootstrap(model, covariance, subsidy, n_draws=3, n_points=32)
        >>> draws["general"].between(1, 2).tolist()  # years
        [True, True, True]
    """
    require_count("n_draws", n_draws)
    require_count("first_draw", first_draw, least=0)
    require_level(level)
    if distribution not in ("normal", "uniform"):
        raise ValueError(f"distribution is {distribution!r}; it must be 'normal' or 'uniform'.")
    require_memory(8e3 * n_draws, f"A bootstrap of {n_draws:,} draws")
    ellipsoid = ellipsoid_of(model, covariance)
    sizes = {"n_persons": n_persons, "n_points": n_points, "seed": seed}
    predict = Predictor(model, policy, taper=shortcuts, windows=shortcuts, **sizes)
    numbers = range(first_draw, first_draw + n_draws)
    rows = []
    for number in numbers:
        z = ellipsoid.draw(number, seed)
        if distribution == "uniform":
            z = made_uniform(z, level)
        try:
            prediction = predict(ellipsoid.parameters(z))
        except ValueError as error:
            raise ValueError(f"Draw {number} of the parameters is no model. {error}") from None
        place = {"distance": z @ z, "rank": ellipsoid.rank, "followed": prediction.n_followed}
        rows.append(named_effects(prediction) | place | _named_shares(model, prediction))
        if len(rows) % 100 == 0 or len(rows) == n_draws:
            tell(progress, f"Draw {len(rows):,} of {n_draws:,}")
    return pd.DataFrame(rows, index=pd.Index(numbers, name="draw"))


def named_effects(prediction: Prediction) -> dict[str, float]:
    by_type = {f"type_{kind}": float(e) for kind, e in enumerate(prediction.effects, start=1)}
    return {"general": prediction.general, **by_type}


def _named_shares(model: Model, prediction: Prediction) -> dict[str, float]:
    return {
        f"share_{choice}_{age}": shares[slot]
        for age, shares in enumerate(prediction.choice_shares, start=FIRST_AGE)
        for choice, slot in FAMILIES[model.family].slots.items()
    }
