"""Time to a KKT error of 1e-8, against every peer."""

from collections.abc import Iterator, Sequence
from statistics import geometric_mean

from benchmarks import catalog
from benchmarks.contest import OURS, OURS_SERIAL, OURS_WITH_DATASET, PEERS, Contest, hold_contest
from benchmarks.settings import RESULTS, Settings
from benchmarks.standings import plot, standings
from benchmarks.tables import GOAL_COLUMNS, Cell, Table, at_least, duration, number

REAL = ["a9a", "w8a", "ijcnn1", "phishing"]
SMALL = ["heart", "sonar"]
PROBLEMS = [*REAL, "dense", *SMALL]
GOALS = dict.fromkeys(REAL, 3.0) | {"dense": 5.0}
MEAN_GOAL = 5


def ratio_cells(speedups: Sequence[float | None], goal: float | None) -> list[Cell]:
    """The speed-ups are on two threads, on one, and with the Dataset's construction."""
    main = at_least(speedups[0], goal) if goal else [number(speedups[0]), "none", ""]
    return [*main, *map(number, speedups[1:])]


def summary(suite: str, contests: Sequence[Contest], goals: dict[str, float]) -> Table:
    columns = ["Problem", "Fastest peer", "Its time", OURS, *GOAL_COLUMNS]
    columns += ["Ratio, 1 thread", "Ratio, with Dataset"]
    table = Table(suite, "The fastest peer's time to 1e-8 over svrsqp's", columns)
    entries = (OURS, OURS_SERIAL, OURS_WITH_DATASET)
    for contest in contests:
        peer, ours = contest.fastest_peer, contest.ours.get(OURS)
        cells = ratio_cells([contest.speedup(entry) for entry in entries], goals.get(contest.name))
        if ours and not ours.reached and contest.name in goals:
            cells[2] = "MISSED"
        table.add(
            contest.title,
            peer or "none",
            duration(contest.peers[peer].seconds) if peer else "n/a",
            "n/a" if not ours else duration(ours.seconds) if ours.reached else "fell short",
            *cells,
        )
    real = [contest for contest in contests if contest.name in REAL]
    if len(real) == len(REAL):
        means = [mean_speedup(real, entry) for entry in entries]
        table.add(
            f"Geometric mean of {', '.join(REAL)}", "", "", "", *ratio_cells(means, MEAN_GOAL)
        )
    return table


def mean_speedup(contests: Sequence[Contest], entry: str) -> float | None:
    speedups = [speedup for contest in contests if (speedup := contest.speedup(entry))]
    return geometric_mean(speedups) if len(speedups) == len(contests) else None


def run(settings: Settings) -> Iterator[Table]:
    contests = [
        hold_contest(catalog.standard_problem(name, settings), PEERS, settings)
        for name in settings.problems(PROBLEMS)
    ]
    if contests:
        yield summary("peers", contests, GOALS)
        yield standings("peers", contests)
        plot(contests, RESULTS / "peers.png")
