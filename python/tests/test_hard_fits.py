"""SVRSQP_HARD_FITS sets the number of draws."""

import os

import pytest
from hard_fits import draw
from hard_judge import fault_of, objective_gap

DRAWS = int(os.environ.get("SVRSQP_HARD_FITS", 400))

# Draws of kinds that are too rare for the first few hundred to have.
RARE_DRAWS = {
    407: "a flat face of Huber's loss",
    612: "Huber's stages stop by the relative test",
    778: "separation under tiny targets",
    793: "a step that ends where a row enters the threshold",
    1089: "no row has curvature",
    1250: "a clash in units unlike the objective's",
    2249: "a sphere that only one column can reach",
    9047: "collinear columns under heavy rounding",
    9686: "the rows' damping after short steps",
    105921: "a flat direction whose gradient is near its rounding",
}


@pytest.mark.parametrize("seed", sorted({*range(DRAWS), *RARE_DRAWS}))
def test_a_hard_fit_ends_right_and_soon(seed):
    fit = draw(seed)
    assert fault_of(fit, fit.solve(epochs=1000)) is None, (fit.loss, fit.traits, fit.texts)


def test_the_judge_refuses_unfinished_fits():
    fits = [fit for fit in map(draw, range(60)) if not fit.texts]
    gaps = [objective_gap(fit, fit.solve(epochs=2).x) for fit in fits if fit.loss != "squared"]
    assert len(gaps) >= 5
    assert min(gaps) > 1
