"""Trains a small network on noisy data, while its value and slope at both ends are exactly 0.

It needs JAX, which svrsqp does not: pip install jax.
"""

import sys
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.flatten_util import ravel_pytree
from scipy.optimize import NonlinearConstraint

import svrsqp

jax.config.update("jax_enable_x64", True)  # Single precision cannot show errors below 1e-7

ROWS, WIDTH, NOISE = 4096, 8, 0.1
random = np.random.default_rng(0)
times = random.uniform(0, 1, ROWS)
readings = np.sin(np.pi * times) ** 2 + NOISE * random.standard_normal(ROWS)

# The solver sees one flat vector of weights.
start, unflatten = ravel_pytree(
    {name: random.standard_normal(WIDTH) for name in ("inner", "bias", "outer")}
)


def network(x: Any, time: Any) -> Any:
    weights = unflatten(x)
    return weights["outer"] @ jnp.tanh(weights["inner"] * (4 * time - 2) + weights["bias"])


def loss(x: Any, indices: Any) -> Any:
    """The mean over a batch of rows, with a little weight decay."""
    fitted = jax.vmap(network, (None, 0))(x, jnp.asarray(times)[indices])
    return jnp.mean((fitted - jnp.asarray(readings)[indices]) ** 2) + 1e-4 * x @ x


def ends(x: Any) -> Any:
    """The curve starts and ends at rest: its value and slope are 0 at both times."""
    value_and_slope = jax.vmap(jax.value_and_grad(network, 1), (None, 0))
    return jnp.concatenate(value_and_slope(x, jnp.array([0.0, 1.0])))


result = svrsqp.minimize(
    jax.jit(jax.value_and_grad(loss)),
    start,
    jac=True,
    n_terms=ROWS,
    constraints=NonlinearConstraint(jax.jit(ends), 0, 0, jac=jax.jit(jax.jacobian(ends))),
    tol=1e-6,
)
print(f"{result.status} after {result.epochs:.0f} epochs")
print(f"loss {result.fun:.4f}, of which the noise explains {NOISE**2:.4f}")
print(f"largest error at the ends {result.feasibility:.1e}")
sys.exit(0 if result.success else 1)
