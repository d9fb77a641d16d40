"""Threads, signals and forks. A solve that is meant to be stopped would otherwise take a minute."""

import multiprocessing.pool
import os
import signal
import threading

import numpy as np
import pytest

from svrsqp import ConstrainedLogisticRegression

ENDLESS = {"method": "svr-sqp-c", "tol": 0, "epochs": np.inf, "time_limit": 60}


class Notice(threading.Event):
    """Stands in for sys.stdout. The log's first row shows that the solve is under way."""

    def write(self, text):
        self.set()


def signal_during(model, data, number, monkeypatch):
    """The thread that sends it can run only if the solve has released the GIL."""
    notice = Notice()
    monkeypatch.setattr("sys.stdout", notice)

    def send():
        notice.wait(60)
        threading.Event().wait(0.05)
        os.kill(os.getpid(), number)

    threading.Thread(target=send, daemon=True).start()
    model.set_params(verbose=True).fit(*data)


def test_ctrl_c_stops_a_fit_within_an_iteration(binary, monkeypatch):
    model = ConstrainedLogisticRegression(**ENDLESS, inner_iterations=10**12)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal_during(model, binary, signal.SIGINT, monkeypatch)
        assert not hasattr(model, "coef_")
        assert ConstrainedLogisticRegression().fit(*binary).result_.success
    finally:
        signal.signal(signal.SIGINT, previous)


def test_a_handler_of_ones_own_runs_during_a_fit(binary, monkeypatch):
    def handler(*_):
        raise TimeoutError

    previous = signal.signal(signal.SIGUSR1, handler)
    try:
        with pytest.raises(TimeoutError):
            model = ConstrainedLogisticRegression(**ENDLESS)
            signal_during(model, binary, signal.SIGUSR1, monkeypatch)
    finally:
        signal.signal(signal.SIGUSR1, previous)


def fit_on_two_threads():
    random = np.random.default_rng(3)
    X = random.standard_normal((50_000, 20))
    y = X[:, 0] + random.standard_normal(len(X)) > 0
    return ConstrainedLogisticRegression(threads=2).fit(X, y).coef_.tolist()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_solves_after_its_parent_has():
    expected = fit_on_two_threads()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(fit_on_two_threads).get(60) == expected


def test_threads_solve_side_by_side():
    with multiprocessing.pool.ThreadPool(2) as pool:
        first, second = pool.map(lambda _: fit_on_two_threads(), range(2))
    assert first == second
