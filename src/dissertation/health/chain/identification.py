"""Whether the measures can identify the model.

A model is locally identified if the scores of the possible histories span all its parameters. The
rank is the same at almost all parameters, so one random point decides it. The test grants a cohort
complete answers over the panel's longest history: a model that fails it fails on the panel too.
"""

from dataclasses import replace

import numpy as np

from dissertation.health.chain.model import Model
from dissertation.health.chain.panel import DEAD, MISSING, SILENT, Panel
from dissertation.health.chain.shapes import n_coefficients, shares
from dissertation.health.chain.tree import Tables, Tree, expect
from dissertation.health.chain.two_step import pair_counts

MAX_STATES = 50


def require_identified(model: Model, panel: Panel) -> None:
    sizes = _categories_in_use(model, panel)
    for name, size in zip(model.measures, sizes, strict=True):
        if size == 0:
            raise ValueError(f"Column {name!r} has no answers.")
    informative = (panel.pattern == DEAD) | (panel.answers[panel.pattern] != MISSING).any(axis=1)
    n_waves = int(np.bincount(panel.person, informative * (panel.weights[panel.person] > 0)).max())
    if n_waves < 2:
        raise ValueError("No person is seen twice, so transitions cannot be identified.")
    stride = int(np.gcd.reduce(panel.depth[panel.source]))
    if stride > 1:
        raise ValueError(
            f"Rows always lie a multiple of {stride} steps apart, so the transitions of one step "
            f"are not identified. Set age_step to {stride * model.age_step}."
        )
    if model.n_states > MAX_STATES:
        raise ValueError(f"n_states is {model.n_states:,}, and the limit is {MAX_STATES}.")
    followed = ages_with_data(panel)[1]
    if model.transitions == "free" and not followed.all():
        age = panel.ages[followed.argmin()]
        raise ValueError(
            f"No person is followed from {model.age} {age} to {age + model.age_step}, so free "
            "transitions are not identified. Use 'logit' or 'constant', or check age_step."
        )
    entering = ages_with_data(panel)[0]
    n_parameters = count_parameters(model, int(entering.sum()), int(followed.sum()))
    n_answers = _count_answers(panel)
    if n_answers < n_parameters:
        raise ValueError(
            f"The panel has {n_answers:,} answers, fewer than the model's {n_parameters:,} "
            "parameters. It needs more persons, or a model with fewer states or simpler shapes."
        )
    if model.measurement_error and not _is_identified(model, sizes, n_waves):
        raise ValueError(
            f"Measures with {', '.join(map(str, sizes))} categories in use, over at most {n_waves} "
            f"waves, cannot identify {model.n_states} states with {model.transitions} transitions. "
            "Take fewer states, or more measures, categories or waves."
        )


def obstacle_to_steps(model: Model, panel: Panel, method: str) -> str:
    """Why the two-step or closed-form method cannot be used; empty if it can."""
    sizes = _categories_in_use(model, panel)
    n_states = model.n_states
    first = next(iter(model.measures))
    if not model.measurement_error:
        return "it is for models with measurement error"
    if len(sizes) < 3 or not _is_identified(model, sizes, 1):
        return f"it needs three measures or more that identify {n_states} states within one wave"
    if min(sizes[: 2 if method == "closed_form" else 1]) < n_states:
        which = "first two measures need" if method == "closed_form" else "first measure needs"
        return f"the {which} at least {n_states} categories in use"
    has_pairs = pair_counts(model, panel, panel.weights)[..., :-1].any(axis=(1, 2))
    if not has_pairs.any() or (model.transitions == "free" and not has_pairs.all()):
        age = panel.ages[has_pairs.argmin()]
        return f"no one answers {first!r} both at {model.age} {age} and one step later"
    return ""


def ages_with_data(panel: Panel) -> tuple[np.ndarray, np.ndarray]:
    """The ages at which someone enters, and those from which someone is followed."""
    weight = panel.weights[panel.person]
    n_ages = len(panel.ages)
    entering = np.bincount(panel.group, weight * (panel.depth == 0), n_ages) > 0
    return entering, np.bincount(panel.group, weight * (panel.depth > 0), n_ages)[1:] > 0


def count_parameters(model: Model, n_entry_ages: int, n_steps: int) -> int:
    n_states = model.n_states
    return (
        n_coefficients(n_entry_ages, model.entry, model.degree) * (n_states - 1)
        + n_coefficients(n_steps, model.transitions, model.degree)
        * n_states
        * (model.n_destinations - 1)
        + model.measurement_error * n_states * sum(n - 1 for n in model.n_categories)
    )


def _count_answers(panel: Panel) -> int:
    """A death counts as one, and no weight makes an answer count twice."""
    answers = (panel.answers != MISSING).sum(axis=1)[panel.pattern] + (panel.pattern == DEAD)
    return int(answers[panel.weights[panel.person] > 0].sum())


def _categories_in_use(model: Model, panel: Panel) -> list[int]:
    used = np.bincount(panel.pattern, panel.weights[panel.person], len(panel.answers)) > 0
    return [len(np.unique(answers[answers != MISSING])) for answers in panel.answers[used].T]


def _is_identified(model: Model, sizes: list[int], n_waves: int) -> bool:
    n_states = model.n_states
    # Kruskal's condition settles most models: within a wave, or over three waves.
    ranks = sorted(min(n, n_states) for n in sizes)
    if n_states == 1 or (len(ranks) >= 3 and sum(ranks[-3:]) >= 2 * n_states + 2):
        return True
    if n_waves >= 3 and n_states <= np.prod(sizes, dtype=float) and ranks[-1] == n_states:
        return True
    return _scores_have_full_rank(model, sizes, min(n_waves, 2 * n_states + 1))


def _scores_have_full_rank(model: Model, sizes: list[int], n_waves: int) -> bool:
    rng = np.random.default_rng(0)
    n_states = model.n_states
    n_all = model.n_destinations
    n_steps = n_waves - 1
    n_terms = n_coefficients(n_steps, model.transitions, model.degree)
    n_free = n_states - 1 + n_states * (n_terms * (n_all - 1) + sum(sizes) - len(sizes))
    if np.log(n_free) >= n_waves * np.log(np.prod(sizes, dtype=float) + n_all - n_states):
        return False  # more parameters than cells
    design = np.vander(np.linspace(-1, 1, n_steps), n_terms, increasing=True)
    index = np.tensordot(design, rng.normal(size=(n_terms, n_states, n_all)), 1)
    tables = Tables(
        shares(rng.uniform(1, 2, (n_waves, n_states))),
        shares(np.exp(index / max(n_terms, 1) + 2 * np.eye(n_states, n_all))),
        tuple(shares(rng.dirichlet(np.ones(n), n_states) + 0.02) for n in sizes),
    )
    steps = np.arange(n_waves)
    path = Tree(steps - 1, steps, steps + SILENT, np.empty(0), steps[-1:], steps[:1])
    scores = []
    for _ in range(3 * n_free + 100):
        pattern = steps + SILENT
        if n_all > n_states:
            pattern[rng.integers(1, 2 * n_waves) :] = DEAD
        answers = rng.integers(sizes, size=(n_waves + SILENT, len(sizes)))
        answers[:SILENT] = MISSING
        tree = replace(path, pattern=pattern, answers=answers)
        counts = expect(tree, path.ending(np.ones(1)), tables).counts
        entry, transition, *emission = (
            n - n.sum(axis=-1, keepdims=True) * p
            for n, p in zip(
                (counts.entry, counts.transition, *counts.emission),
                (tables.entry, tables.transition, *tables.emission),
                strict=True,
            )
        )
        by_term = np.tensordot(design.T, transition, 1)
        scores.append(np.concatenate([entry[0], by_term, *emission], axis=None))
    singular = np.linalg.svd(np.array(scores), compute_uv=False)
    return int((singular > 1e-13 * singular[0]).sum()) >= n_free
