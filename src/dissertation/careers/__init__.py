"""Keane-Wolpin models of schooling and work, and policy choice under parametric uncertainty.

Take a `Model` from `chapter.published_model`, and call `simulate`, `policy_effects` or `fit`. The
module `model` states the Bellman equation. The modules, in the order in which to read them:

    model        the problem and its notation; `Model`
    families     the two specifications and their parameters, with terms, rewards and shocks
    solution     `solve`, by induction over cells and states; the compiled loops are in kernel
    simulation   `simulate`, with people
    effects      `policy_effects`, for a `Policy` from policy
    likelihood   `log_likelihood`, with panel, observations and continuation
    estimation   `fit`, `save_fit` and `load_fit`
    draws        `bootstrap`, with ellipsoid and prediction
    acceptance   `accepted_draws`: those in the confidence set
    bounds       `optimize_bounds`: a search of that set
    decisions    `rank_policies`: four rules of choice
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
