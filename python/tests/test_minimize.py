import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, rosen, rosen_der
from scipy.special import expit

from svrsqp import Status, minimize


def hs71(x):
    return x[0] * x[3] * x[:3].sum() + x[2]


def hs71_gradient(x):
    return np.array([x[3] * (x[0] + x[:3].sum()), x[0] * x[3], x[0] * x[3] + 1, x[0] * x[:3].sum()])


def through_scipy(fun, x0, **arguments):
    return optimize.minimize(fun, x0, method=minimize, **arguments)


HS71_FORMS = {
    "dictionaries": {
        "jac": hs71_gradient,
        "bounds": [(1, 5)] * 4,
        "constraints": [
            {"type": "ineq", "fun": lambda x: x.prod() - 25, "jac": lambda x: x.prod() / x},
            {"type": "eq", "fun": lambda x, r: x @ x - r, "jac": lambda x, r: 2 * x, "args": (40,)},
        ],
    },
    "objects": {
        "jac": hs71_gradient,
        "bounds": Bounds(1, 5),
        "constraints": NonlinearConstraint(
            lambda x: [x.prod(), x @ x],
            [25, 40],
            [np.inf, 40],
            lambda x: sparse.csr_array([x.prod() / x, 2 * x]),
        ),
    },
    "differences": {
        "bounds": Bounds(1, 5),
        "constraints": [
            NonlinearConstraint(np.prod, 25, np.inf),
            {"type": "eq", "fun": lambda x: x @ x - 40},
        ],
    },
}


@pytest.mark.parametrize("solver", [minimize, through_scipy])
@pytest.mark.parametrize("form", HS71_FORMS)
def test_hs71_in_each_of_scipys_forms(solver, form):
    result = solver(hs71, [1, 5, 5, 1], **HS71_FORMS[form])
    x = result.x
    assert isinstance(result, optimize.OptimizeResult)
    assert result.success and result.status == 0
    assert result.fun == pytest.approx(17.0140173, abs=1e-5)
    assert_allclose([x.prod(), x @ x, x[0]], [25, 40, 1], atol=1e-6)
    assert_allclose(result.jac, hs71_gradient(x), atol=1e-6)
    pull = result.multipliers @ [x.prod() / x, 2 * x] + result.bound_multipliers
    assert_allclose(hs71_gradient(x) + pull, 0, atol=2e-6)
    assert result.multipliers[0] < 0 and result.active.tolist() == [True, True]
    assert len(result.history["objective"]) == result.nit + 1
    assert pickle.loads(pickle.dumps(result)).status is Status.converged


def test_linear_constraints_args_and_l1():
    def distance(x, target):
        return (x - target) @ (x - target) / 2, x - target

    rows = LinearConstraint(sparse.csr_array([[1, 1, 0], [0, 0, 1]]), [1, -np.inf], [1, 9])
    result = minimize(
        distance, np.zeros(3), np.array([2, 3, 0.4]), jac=True, constraints=rows, l1=0.5
    )
    assert_allclose(result.x, [0, 1, 0], atol=1e-9)
    assert result.x[2] == 0 and result.active.tolist() == [True, False]


def test_differences_stay_within_bounds_and_domains():
    def bounded(x):
        assert 1 <= x[0] <= 2 and x[1] == 3 and 0 <= x[2] <= 1e-7
        return x @ x + x[2]

    result = minimize(bounded, [5, 0, 1], bounds=[(1, 2), (3, 3), (0, 1e-7)])
    assert result.success
    assert_allclose(result.jac, [2, 0, 1], atol=1e-5)
    result = minimize(lambda x: (x[0] - 1) ** 2 if x[0] >= 0 else np.nan, 0)
    assert result.success and result.x == pytest.approx([1])


def test_differences_converge_on_a_large_objective():
    result = minimize(lambda x: 1e7 + rosen(x), [-1.2, 1])
    assert result.success
    assert_allclose(result.x, 1, atol=1e-2)


@pytest.mark.parametrize(
    ("method", "options", "accuracy"),
    [
        ("auto", {}, 1e-8),
        ("svr-sqp-a", {"epochs": 60}, 1e-4),
        ("svr-sqp-c", {"epochs": 60, "step_size": 0.5}, 1e-4),
        ("sto-sqp", {"batch_size": 64}, 5e-2),
        ("sto-subgrad-vr", {"merit_parameter": 1, "step_size": 0.01}, 1e-1),
    ],
)
def test_finite_sums_with_each_method(binary, method, options, accuracy):
    X, y = binary
    sizes = set()

    def loss(x, indices):
        sizes.add(len(indices))
        eta = X[indices] @ x
        slopes = expit(eta) - y[indices]
        return np.mean(np.logaddexp(0, eta) - y[indices] * eta), slopes @ X[indices] / len(indices)

    arguments = {"jac": True, "constraints": LinearConstraint(np.ones(5), 1, 1)}
    options = {"n_terms": len(y), "method": method, **options}
    result = minimize(loss, np.zeros(5), **arguments, **options)
    assert result.method == method and min(sizes) < len(y)
    gradient = loss(result.x, np.arange(len(y)))[1]
    assert max(abs(result.x.sum() - 1), *abs(gradient - gradient.mean())) <= accuracy
    assert_allclose(result.jac, gradient, atol=1e-14)
    again = through_scipy(loss, np.zeros(5), **arguments, options=options)
    assert again.x.tolist() == result.x.tolist()


def test_a_long_sum_is_read_in_blocks():
    values = np.arange(40_001) / 1e4
    result = minimize(
        lambda x, indices: np.mean((x - values[indices]) ** 2), 0, n_terms=len(values)
    )
    assert result.x == pytest.approx([2]) and result.fun == pytest.approx(values.var())


def test_callbacks_get_copies_and_can_stop():
    points, states = [], []
    result = minimize(rosen, [-1.2, 1], jac=rosen_der, callback=points.append)
    assert len(points) == result.nit and points[0].tolist() != points[-1].tolist()

    def stop_at_three(intermediate_result):
        states.append(intermediate_result)
        if intermediate_result.nit == 3:
            raise StopIteration

    for callback in (stop_at_three, lambda x, state: state.nit == 3):
        result = through_scipy(rosen, [-1.2, 1], jac=rosen_der, callback=callback)
        assert (result.status, result.nit, result.success) == (Status.interrupted, 3, False)
    assert states[0].fun == rosen(states[0].x)


def test_maxiter_and_disp(capsys):
    result = through_scipy(rosen, [-1.2, 1], options={"maxiter": 2, "disp": True})
    assert (result.status, result.nit) == (Status.budget_exhausted, 2)
    assert capsys.readouterr().out.lower().count("stationarity") == 1


@pytest.mark.parametrize("place", ["fun", "jac", "values", "jacobian", "callback"])
def test_an_exception_arrives_intact(place):
    error = LookupError("mine")

    def failing(name, function):
        def call(x):
            if name == place and x[0] != -1.2:
                raise error
            return function(x)

        return call

    circle = NonlinearConstraint(
        failing("values", lambda x: x @ x), 1, 1, failing("jacobian", lambda x: 2 * x)
    )
    with pytest.raises(LookupError) as caught:
        minimize(
            failing("fun", rosen),
            [-1.2, 1],
            jac=failing("jac", rosen_der),
            constraints=circle,
            callback=failing("callback", len),
        )
    assert caught.value is error and caught.traceback[-1].name == "call"


@pytest.mark.parametrize(
    ("status", "fun", "constraints"),
    [
        (Status.infeasible, rosen, LinearConstraint([[1, 1], [1, 1]], [1, 2], [1, 2])),
        (Status.unbounded, lambda x: x[0], LinearConstraint([1, -1], 0, 0)),
        (Status.evaluation_error, lambda x: np.nan, ()),
    ],
)
def test_other_endings(status, fun, constraints):
    result = minimize(fun, [0, 0], constraints=constraints)
    assert result.status is status and not result.success


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"x0": [np.nan, 1]}, "x0 must"),
        ({"fun": lambda x: x}, r"value of fun has shape \(2,\)"),
        ({"fun": lambda x: None}, "value of fun is None"),
        ({"fun": lambda x: (1, x)}, "pass jac=True"),
        ({"jac": True}, "must return the pair"),
        ({"jac": lambda x: [1, 2, 3]}, r"gradient has shape \(3,\)"),
        ({"jac": "exact"}, "jac is 'exact'"),
        ({"method": "SLSQP"}, "method is 'SLSQP'; it must be one of auto"),
        ({"tol": -1}, "tol is '-1'"),
        ({"n_terms": 0}, "n_terms is 0"),
        ({"bounds": [(0, 1)] * 3}, r"lower bound has shape \(3,\)"),
        ({"bounds": (0, 1)}, "pair for each variable"),
        ({"constraints": "x1 = 0"}, r"constraints\[0\] is 'x1 = 0'"),
        ({"constraints": {"type": "less", "fun": sum}}, "type is 'less'"),
        ({"constraints": LinearConstraint([1, 1, 1], 0, 0)}, r"A has shape \(1, 3\)"),
        ({"constraints": NonlinearConstraint(abs, 0, 0, abs)}, r"Jacobian of constraints\[0\]"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        minimize(**{"fun": rosen, "x0": [2, 3], **arguments})


def test_unknown_options_warn_as_in_scipy():
    with pytest.warns(optimize.OptimizeWarning, match="ignores hess, ftol"):
        through_scipy(rosen, [1, 1], hess=optimize.rosen_hess, options={"ftol": 1e-9})
