"""The same likelihood and gradient through dynamax's unscented filter."""

import json
import sys
import time

import jax
import jax.numpy as jnp
import numpy as np

jax.config.update("jax_enable_x64", True)

from dynamax.nonlinear_gaussian_ssm import ParamsNLGSSM, UKFHyperParams  # noqa: E402
from dynamax.nonlinear_gaussian_ssm.inference_ukf import unscented_kalman_filter  # noqa: E402

case = dict(np.load(sys.argv[1]))
measures, factor_of = case.pop("measures"), case.pop("factor_of")


def person(p, y):
    """A missing measure becomes a zero with no loading and variance 1, whose density is known."""
    seen = jnp.isfinite(y)
    periods = jnp.arange(len(y), dtype=float)[:, None]

    def transition(x, u):
        t = u[0].astype(int)
        return p["constant"][t] + p["slopes"][t] @ x + p["products"][t] @ x @ x

    def emission(x, u):
        t = u[0].astype(int)
        return seen[t] * (p["intercept"][t] + p["loading"][t] * x[factor_of])

    model = ParamsNLGSSM(
        initial_mean=p["mean"],
        initial_covariance=p["root"] @ p["root"].T,
        dynamics_function=transition,
        dynamics_covariance=jax.vmap(jnp.diag)(p["shock_sd"] ** 2),
        emission_function=emission,
        emission_covariance=jax.vmap(jnp.diag)(jnp.where(seen, p["error_sd"] ** 2, 1.0)),
    )
    rule = UKFHyperParams(alpha=1.0, beta=0.0, kappa=2.0)
    result = unscented_kalman_filter(model, jnp.nan_to_num(y), rule, inputs=periods)
    return result.marginal_loglik + (~seen).sum() * np.log(2 * np.pi) / 2


work = jax.jit(jax.value_and_grad(lambda p, y: jax.vmap(person, (None, 0))(p, y).sum()))
times = []
for _ in range(4):
    start = time.process_time()
    total, gradient = jax.block_until_ready(work(case, measures))
    times.append(time.process_time() - start)
answer = {"total": float(total), "gradient": gradient["mean"].tolist()}
print(json.dumps(answer | {"seconds": float(np.median(times[1:]))}))
