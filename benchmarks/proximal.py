"""Exact proximal maps: each returns the x that minimises ‖x − v‖² / 2 + l1 ‖x‖₁ on its set."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import isotonic_regression

Array = NDArray[np.float64]


def shrink(v: Array, l1: float, nonnegative: bool) -> Array:
    positive = np.maximum(v - l1, 0)
    return positive if nonnegative else positive + np.minimum(v + l1, 0)


def shrink_to_sum(v: Array, l1: float, nonnegative: bool, total: float) -> Array:
    """shrink(v − y) with the right sum. That sum falls as y grows, linearly between kinks."""
    kinks = np.concatenate([v - l1, v + l1])
    reach = abs(total) + 1
    shifts = np.sort(np.append(kinks, [kinks.min() - reach, kinks.max() + reach]))[::-1]
    sums = shrink(v - shifts[:, None], l1, nonnegative).sum(axis=1)
    return shrink(v - np.interp(total, sums, shifts), l1, nonnegative)


def put_in_order(v: Array, orderings: int) -> Array:
    """The set is x[0] ≤ … ≤ x[orderings]."""
    return np.concatenate([isotonic_regression(v[: orderings + 1]).x, v[orderings + 1 :]])
