"""Ipopt with compiled callbacks and the exact Hessian. drivers/ipopt_driver.cpp runs it."""

import numpy as np

from benchmarks.native import Json, Stored, call, vector
from benchmarks.outcome import Outcome, Run, Trace, judge, thinned, typical
from benchmarks.peers.smooth import SmoothForm
from benchmarks.problem import Problem, kkt_error
from benchmarks.settings import TOLERANCE

OPTIONS = {
    "print_level": 0,
    "sb": "yes",
    "tol": 1e-10,  # Past the target, which is judged from the iterates
    "acceptable_iter": 0,
    "jac_c_constant": "yes",
    "jac_d_constant": "yes",
    "nlp_scaling_method": "none",
    # Linear constraints add nothing to the Hessian, so first multipliers are not worth a solve.
    "constr_mult_init_max": 0.0,
    # The KKT matrix is small, dense and well scaled.
    "fast_step_computation": "yes",
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
    "mumps_pivot_order": 0,
    "mumps_mem_percent": 50,
}
# A variable stays μ / multiplier away from its bound, so μ must fall to about the target's square.
BARRIER_OPTIONS = OPTIONS | {
    "tol": 1e-15,
    "mu_min": 1e-17,
    "bound_relax_factor": 0.0,  # The default lets an answer break a bound by 1e-8
    "max_iter": 100,
}
BARRIERS: dict[str, Json] = {
    "monotone barrier": {"mu_init": 1e-4, "bound_mult_init_method": "mu-based"},
    "adaptive barrier": {"mu_strategy": "adaptive"},
}
STOPPED_BY_CALLBACK = 5
UNBOUNDED = 2e19


def describe(form: SmoothForm) -> Json:
    """The other side is `Form` in the driver."""
    jacobian = np.vstack([form.a, form.rises])
    rows, columns = jacobian.nonzero()
    return {
        "split": form.split,
        "floor": max(form.floor, -UNBOUNDED),
        "rows": rows.tolist(),
        "columns": columns.tolist(),
        "values": jacobian[rows, columns].tolist(),
        "lower": form.b.tolist() + [0] * len(form.rises),
        "upper": form.b.tolist() + [UNBOUNDED] * len(form.rises),
    }


def variants(problem: Problem, form: SmoothForm) -> dict[str, Json]:
    starts = {name: form.z(start).tolist() for name, start in problem.starts().items()}
    if problem.equalities_only:
        return {name: {"start": start, "options": OPTIONS} for name, start in starts.items()}
    return {
        name: {"start": starts["feasible start"], "options": BARRIER_OPTIONS | options}
        for name, options in BARRIERS.items()
    }


def worth_judging(problem: Problem, points: Json) -> Trace:
    """Ipopt's own gradients say which points to look at, which saves passes."""
    trace = [(seconds, vector(x)) for seconds, x, _ in points]
    errors = (kkt_error(problem, vector(x), vector(gradient)) for _, x, gradient in points)
    first = next((k for k, error in enumerate(errors) if error <= TOLERANCE), len(trace))
    return thinned(trace[:first], 10 if problem.large else 25) + trace[first:]


def run_ipopt(stored: Stored, cap: float, repeats: int) -> Outcome:
    problem, form = stored.problem, SmoothForm(stored.problem)
    runs = variants(problem, form)
    names = list(runs) * (repeats // 2 if problem.large else repeats)
    job = {
        "problem": stored.description,
        "form": describe(form),
        "runs": [runs[name] for name in names],
        "cap": cap,
    }
    outcomes: dict[str, list[Outcome]] = {name: [] for name in runs}
    for name, answer in zip(names, call("ipopt_driver", job), strict=True):
        status = answer["status"]
        ending = "time cap" if status == STOPPED_BY_CALLBACK else f"Ipopt status {status}"
        run = Run(f"{name}, {answer['layout']}", worth_judging(problem, answer["trace"]), ending)
        outcomes[name].append(judge(problem, run))
    return min(map(typical, outcomes.values()), key=Outcome.rank)
