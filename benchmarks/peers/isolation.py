"""Runs a peer in a process of its own, under caps on time and memory."""

import multiprocessing
import resource
import signal
from collections.abc import Callable, Iterable
from multiprocessing.connection import Connection
from time import perf_counter

from benchmarks.outcome import Outcome, Run, judge, typical
from benchmarks.problem import Problem

MEMORY_CAP = 8 << 30  # Bytes of address space, beyond what the process starts with


def serve(work: Callable[[], Iterable[Run]], pipe: Connection) -> None:
    with open("/proc/self/statm") as sizes:
        limit = int(sizes.read().split()[0]) * resource.getpagesize() + MEMORY_CAP
    resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        pipe.send(list(work()))
    except MemoryError:
        pipe.send(f"memory cap, {MEMORY_CAP >> 30} GiB")


def isolated(problem: Problem, work: Callable[[], Iterable[Run]], patience: float) -> Outcome:
    """`work` has `patience` seconds in all. The process is forked, so the data is not copied."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=serve, args=(work, sender))
    began = perf_counter()
    process.start()
    sender.close()
    try:
        answer = receiver.recv() if receiver.poll(patience) else "time cap"
    except EOFError:
        process.join()
        code = process.exitcode or 0
        answer = f"ended by {signal.Signals(-code).name}" if code < 0 else f"exit status {code}"
    finally:
        seconds = perf_counter() - began
        process.kill()
        process.join()
        receiver.close()
    if isinstance(answer, str):
        return Outcome(seconds, float("inf"), ending=answer)
    return typical([judge(problem, run) for run in answer])
