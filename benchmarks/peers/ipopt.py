"""Ipopt with compiled callbacks and the exact Hessian. drivers/ipopt_driver.cpp runs it."""

from benchmarks.native import Stored, call, vector
from benchmarks.outcome import Outcome, Run, judge, typical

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
STOPPED_BY_CALLBACK = 5


def run_ipopt(stored: Stored, cap: float, repeats: int) -> Outcome:
    starts = stored.problem.starts()
    names = list(starts) * (min(repeats, 2) if stored.problem.large else repeats)
    job = {
        "problem": stored.description,
        "starts": [starts[name].tolist() for name in names],
        "options": OPTIONS,
        "cap": cap,
    }
    outcomes: dict[str, list[Outcome]] = {name: [] for name in starts}
    for name, answer in zip(names, call("ipopt_driver", job), strict=True):
        status = answer["status"]
        ending = "time cap" if status == STOPPED_BY_CALLBACK else f"Ipopt status {status}"
        trace = [(seconds, vector(x)) for seconds, x in answer["trace"]]
        run = Run(f"{name}, {answer['layout']}", trace, ending)
        outcomes[name].append(judge(stored.problem, run))
    return min(map(typical, outcomes.values()), key=Outcome.rank)
