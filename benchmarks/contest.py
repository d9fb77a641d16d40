"""svrsqp and its peers on one problem."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from benchmarks import native
from benchmarks.outcome import Outcome, Run, judge, thinned
from benchmarks.peers.conic import clarabel_runs
from benchmarks.peers.ipopt import run_ipopt
from benchmarks.peers.isolation import isolated
from benchmarks.peers.methods import METHODS
from benchmarks.peers.objective import Plan
from benchmarks.peers.recorder import best_runs
from benchmarks.peers.tuning import blas_threads, fastest_plans
from benchmarks.problem import Problem
from benchmarks.settings import THREADS, Settings, progress

OURS = f"svrsqp, {THREADS} threads"
OURS_SERIAL = "svrsqp, 1 thread"
OURS_WITH_DATASET = f"{OURS}, with Dataset"

RACE_SECONDS = 2.0  # Even a peer that has lost a race gets this long
HOPELESS_WHEN_LARGE = ("trust-constr", "clarabel")  # A race leaves them out

PEERS = {
    "ipopt": "Ipopt",
    "newton": "Newton, null space",
    "lbfgs": "L-BFGS",
    "slsqp": "SLSQP",
    "trust-constr": "trust-constr",
    "clarabel": "CVXPY, Clarabel",
}


@dataclass(frozen=True)
class Contest:
    name: str
    title: str
    ours: dict[str, Outcome]
    peers: dict[str, Outcome]

    @property
    def fastest_peer(self) -> str | None:
        finished = [name for name, outcome in self.peers.items() if outcome.reached]
        return min(finished, key=lambda name: self.peers[name].seconds, default=None)

    def speedup(self, entry: str) -> float | None:
        """The fastest peer's time over ours, if both reached the tolerance."""
        ours = self.ours.get(entry)
        if ours is None or not ours.reached or self.fastest_peer is None:
            return None
        return self.peers[self.fastest_peer].seconds / ours.seconds


class Entrants:
    def __init__(self, stored: native.Stored, settings: Settings) -> None:
        self._stored = stored
        self._problem = stored.problem
        self._options = {"method": settings.method}
        self._repeats = settings.repeats(stored.problem.large)
        self._race = settings.race
        self._cap = settings.time_cap(stored.problem.large)

    def ours(self) -> dict[str, Outcome]:
        """The clock covers all of `fit`. The curve is from an extra run that keeps its iterates."""
        outcomes = {}
        for entry, threads in ((OURS_SERIAL, 1), (OURS, THREADS)):
            fits = native.fit(self._stored, range(self._repeats), self._options, threads)
            traced = native.fit(self._stored, [0, 0], self._options, threads, trace=True).runs[-1]
            trace = [(seconds, native.vector(x)) for seconds, x in traced["trace"]]
            curve = judge(self._problem, Run("", thinned(trace, 25))).curve
            setup = f"{fits.epochs:.1f} epochs"
            outcomes[entry] = Outcome(fits.seconds, fits.error, setup, fits.status, curve)
        with_dataset = replace(outcomes[OURS], seconds=fits.seconds_with_dataset, curve=[])
        return outcomes | {OURS_WITH_DATASET: with_dataset}

    def peer(self, name: str) -> Outcome:
        outcome = self._run_peer(name)
        if self._race and outcome.reached:
            self._cap = min(self._cap, max(outcome.seconds, RACE_SECONDS))
        return outcome

    def _run_peer(self, name: str) -> Outcome:
        problem, cap = self._problem, self._cap
        if name == "ipopt":
            return run_ipopt(self._stored, cap, self._repeats)
        if self._race and problem.large and name in HOPELESS_WHEN_LARGE:
            return Outcome(0, float("inf"), ending="not run at this size")
        if name == "clarabel":
            return isolated(problem, lambda: clarabel_runs(problem, cap), patience=2 * cap + 5)
        method = METHODS[name]
        plan = self._plans[method.uses_hessian]

        def work() -> Iterable[Run]:
            with blas_threads(plan.threading):
                yield from best_runs(problem, method, plan, cap, self._repeats)

        return isolated(problem, work, patience=6 * cap + 10)

    @cached_property
    def _plans(self) -> dict[bool, Plan]:
        return fastest_plans(self._problem)


def hold_contest(problem: Problem, peers: Iterable[str], settings: Settings) -> Contest:
    ours, theirs = {}, {}
    with native.store(problem) as stored:
        entrants = Entrants(stored, settings)
        if settings.wants("svrsqp"):
            progress(f"{problem.name}: svrsqp")
            ours = entrants.ours()
        for name in filter(settings.wants, peers):
            progress(f"{problem.name}: {name}")
            theirs[PEERS[name]] = entrants.peer(name)
    return Contest(problem.name, problem.title, ours, theirs)
