"""The effect of a policy on final schooling, fast enough to repeat thousands of times."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dissertation.careers.families import FAMILIES
from dissertation.careers.induction import (
    allocate,
    backward_induction,
    model_cells,
    period_shocks,
    point_counts,
)
from dissertation.careers.kernel.layout import N_SLOTS, SCHOOL
from dissertation.careers.model import Model
from dissertation.careers.people import Cohort, initial_states
from dissertation.careers.policy import Policy, treated
from dissertation.careers.rewards import shock_loadings, tabulate, type_probabilities
from dissertation.careers.shocks import personal_shocks, standard_draws
from dissertation.numerics.checks import require_count
from dissertation.numerics.limits import require_memory

N_FIT_PERIODS = 11  # ages 16 to 26, over which the trimming compares choice shares
SCHOOL_WINDOWS = (25, 32, 40)
STILL_IN_SCHOOL = 5e-4  # a type is followed until a smaller share of it is in school


@dataclass(frozen=True)
class Prediction:
    """Types that were not asked for have NaN."""

    type_shares: np.ndarray
    schooling: np.ndarray  # mean by arm (baseline, policy) and type
    choice_shares: np.ndarray  # of the baseline population, by period and slot
    n_followed: int  # the most periods that a type was followed for

    @property
    def effects(self) -> np.ndarray:
        return self.schooling[1] - self.schooling[0]

    @property
    def general(self) -> float:
        return float(self.type_shares @ self.effects)


class Predictor:
    """Holds the arrays and random numbers that all parameter values share.

    Every simulated person lives as each type and in both arms with the same shocks, and counts with
    the probability of that type. Every state of every period is solved. There are two
    shortcuts. With `taper`, late periods get fewer integration points. With `windows`, people are
    followed until next to nobody is in school. School closes at the end of a window of years, which
    grows if it ends before that. So a policy on the rewards of school alone can take the values
    after the window from the baseline.

    Capping military service at ten years would halve the states, but at some draws it moves the
    effect on type 3 by half a year.
    """

    def __init__(
        self,
        model: Model,
        policy: Policy,
        *,
        n_persons: int,
        n_points: int,
        seed: int,
        taper: bool = True,
        windows: bool = True,
    ) -> None:
        treated(model, policy)
        require_count("n_persons", n_persons)
        require_count("seed", seed, least=0)
        require_memory(70.0 * n_persons * model.n_periods, f"Simulating {n_persons:,} people")
        self._model = model
        self._policy = policy
        self._seed = seed
        self._cells = model_cells(model, n_copies=2)
        self._counts = point_counts(model, n_points, taper=taper)
        self._starts = initial_states(model, n_persons)
        self._draws: list[np.ndarray] = []
        self._arrays: dict[int, tuple[list[np.ndarray], list[np.ndarray]]] = {}
        # Only a reward of school that falls with age keeps people from coming back later.
        self._shortens = windows and "nonpec.school.period" in model.parameters
        self._school_alone = all(name.startswith("nonpec.school.") for name in policy.amounts)

    def __call__(
        self, values: Mapping[str, float], kinds: Sequence[int] | None = None
    ) -> Prediction:
        """At the model's parameters with `values` replaced, for types counted from zero."""
        baseline = self._model.with_parameters(values)
        arms = baseline, treated(baseline, self._policy)
        rewards = [tabulate(arm) for arm in arms]
        loadings = [shock_loadings(arm) for arm in arms]
        points = [period_shocks(baseline, self._counts, self._seed)] * 2
        shocks: list[list[np.ndarray]] = [[]] * 2
        if not np.array_equal(loadings[0], loadings[1]):
            points[1] = period_shocks(arms[1], self._counts, self._seed)
            shocks[1] = []
        weights = type_probabilities(baseline, self._starts.h16) / len(self._starts.h16)

        n_types = FAMILIES[baseline.family].n_types
        n_periods = baseline.n_periods
        schooling = np.full((2, n_types), np.nan)
        shares = np.zeros((min(N_FIT_PERIODS, n_periods), N_SLOTS))
        longest = 0
        windows = self._windows(arms)
        for kind in range(n_types) if kinds is None else kinds:
            for window in windows:
                cohorts = []
                for arm, emax in enumerate(self._emax(window)):
                    shared = arm == 1 and self._school_alone
                    solved = points[arm][: window if shared else None]
                    backward_induction(
                        emax, self._cells, rewards[arm], kind, solved, school_closes=window
                    )
                    solution = emax, self._cells, rewards[arm], kind
                    cohorts.append(Cohort(arms[arm], self._starts, *solution))
                made, have_left = self._follow(cohorts, shocks, loadings, window, len(windows) > 1)
                if have_left:
                    break
            longest = max(longest, len(made))
            schooling[:, kind] = [np.average(c.schooling, weights=weights[kind]) for c in cohorts]
            if not self._policy.reaches(kind + 1):
                schooling[1, kind] = schooling[0, kind]
            for period in range(len(shares)):
                shares[period] += np.bincount(made[period], weights[kind], N_SLOTS)
        return Prediction(weights.sum(axis=1), schooling, shares, longest)

    def _follow(
        self,
        cohorts: list[Cohort],
        shocks: list[list[np.ndarray]],
        loadings: list[np.ndarray],
        window: int,
        may_stop: bool,
    ) -> tuple[list[np.ndarray], bool]:
        """The baseline's choices by period, and whether both arms left school within the window."""
        made = []
        few = STILL_IN_SCHOOL * len(self._starts.h16)
        for period in range(window):
            if period == len(self._draws):
                self._draws.append(standard_draws(len(self._starts.h16), period, self._seed))
            for known, loading in zip(shocks, loadings, strict=True):
                if period == len(known):
                    known.append(personal_shocks(self._draws[period], loading))
            choices = [c.choose(known[period]) for c, known in zip(cohorts, shocks, strict=True)]
            made.append(choices[0])
            have_left = all(np.count_nonzero(arm == SCHOOL) < few for arm in choices)
            if may_stop and have_left and len(made) >= N_FIT_PERIODS:
                return made, True
        return made, False

    def _windows(self, arms: Sequence[Model]) -> list[int]:
        n_periods = self._model.n_periods
        shortens = self._shortens and all(a.parameters["nonpec.school.period"] < 0 for a in arms)
        return [*(w for w in SCHOOL_WINDOWS if shortens and w < n_periods), n_periods]

    def _emax(self, window: int) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """Arrays of both arms. Under a policy on school alone, they share all after the window."""
        if window not in self._arrays:
            baseline, policy = allocate(self._cells, window), allocate(self._cells, window)
            if self._school_alone:
                policy[window:] = baseline[window:]
            self._arrays[window] = baseline, policy
        return self._arrays[window]
