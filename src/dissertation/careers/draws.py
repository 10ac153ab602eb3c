"""The costly half of the confidence-set bootstrap: a policy's effects at drawn parameters."""

from collections.abc import Callable, Mapping

import pandas as pd

from dissertation.careers.checks import require_count
from dissertation.careers.ellipsoid import ellipsoid_of
from dissertation.careers.families import FAMILIES
from dissertation.careers.model import FIRST_AGE, Model
from dissertation.careers.prediction import Prediction, Predictor
from dissertation.numerics.limits import require_memory

N_PERSONS = 12_500  # of each type
N_POINTS = 256


def bootstrap(
    model: Model,
    covariance: pd.DataFrame,
    policy: Mapping[str, float],
    *,
    n_draws: int,
    first_draw: int = 0,
    n_persons: int = N_PERSONS,
    n_points: int = N_POINTS,
    shortcuts: bool = True,
    seed: int = 0,
    progress: Callable[[str], None] | None = None,
) -> pd.DataFrame:
    """The effect of `policy` on final schooling at normal draws around the model's parameters.

    A row depends on its number and not on `first_draw`, so blocks can be run apart and joined.

    Returns:
        A row for each draw: the effects `general`, `type_1`, ...; `distance`, the squared
        Mahalanobis distance from the estimate, and its degrees of freedom `rank`; `window`, the
        years for which people were followed; and the baseline choice shares, as `share_blue_16`.
    """
    require_count(n_draws, "n_draws")
    require_count(first_draw, "first_draw", least=0)
    require_memory(8e3 * n_draws, f"A bootstrap of {n_draws:,} draws")
    ellipsoid = ellipsoid_of(model, covariance)
    predict = Predictor(
        model, policy, n_persons=n_persons, n_points=n_points, seed=seed, shortcuts=shortcuts
    )
    numbers, rows = range(first_draw, first_draw + n_draws), []
    for number in numbers:
        z = ellipsoid.draw(number, seed)
        try:
            prediction = predict(ellipsoid.parameters(z))
        except ValueError as error:
            raise ValueError(f"Draw {number} of the parameters is no model. {error}") from None
        place = {"distance": z @ z, "rank": ellipsoid.rank, "window": prediction.window}
        rows.append(named_effects(prediction) | place | _named_shares(model, prediction))
        if progress and (len(rows) % 100 == 0 or len(rows) == n_draws):
            progress(f"Draw {len(rows):,} of {n_draws:,}")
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
