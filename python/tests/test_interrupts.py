"""Progress, Ctrl-C and threads. A run that is not stopped would outlast the tests by an hour."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import pytest

import uspr


def stop_at_first_weights(progress: uspr.Progress) -> None:
    if progress.congestion is not None:
        raise StopIteration


def test_progress_comes_in_order_on_the_calling_thread(crossing: uspr.Instance) -> None:
    seen = []
    result = uspr.solve(crossing, progress=lambda one: seen.append((threading.get_ident(), one)))
    assert {thread for thread, _ in seen} == {threading.get_ident()}
    assert [one for _, one in seen if one.improved_by] == result.history != []


def test_a_callback_ends_the_search_with_the_best_answer(endless: uspr.Instance) -> None:
    result = uspr.solve(endless, time_limit=3600, threads=1, progress=stop_at_first_weights)
    assert result.status == "feasible"
    assert uspr.verify(endless, result).congestion == result.congestion


def test_a_callbacks_error_is_raised(endless: uspr.Instance) -> None:
    with pytest.raises(ZeroDivisionError):
        uspr.solve(endless, time_limit=3600, threads=1, progress=lambda _: 1 / 0)


def test_ctrl_c_raises_with_the_best_answer_and_spares_the_next_run(
    endless: uspr.Instance, crossing: uspr.Instance
) -> None:
    has_weights = threading.Event()

    def press() -> None:
        # This thread gets to run only because the solve has released the GIL.
        has_weights.wait()
        os.kill(os.getpid(), signal.SIGINT)

    def watch(progress: uspr.Progress) -> None:
        if progress.congestion:
            has_weights.set()

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press, daemon=True).start()
    with pytest.raises(KeyboardInterrupt) as raised:
        uspr.solve(endless, time_limit=3600, threads=1, progress=watch)
    signal.signal(signal.SIGINT, previous)
    assert isinstance(raised.value, uspr.Interrupted)
    assert uspr.verify(endless, raised.value.result)
    assert uspr.solve(crossing).status == "optimal"


def test_ctrl_c_ends_a_call_that_waits_for_its_file() -> None:
    os.mkfifo("network.txt")
    code = "import signal, uspr; signal.signal(2, signal.default_int_handler); uspr.read('network.txt')"
    child = subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE)
    # Opening returns once the child is reading.
    with child, open("network.txt", "w"):
        child.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in child.communicate(timeout=120)[1]


def test_ctrl_c_makes_the_command_write_its_best_answer(endless: uspr.Instance) -> None:
    Path("network.txt").write_text(endless.to_native())
    flags = ["solve", "network.txt", "--time-limit", "3600", "--threads", "1"]
    pipe = subprocess.PIPE
    with subprocess.Popen(
        [sys.executable, "-m", "uspr", *flags], stdout=pipe, stderr=pipe
    ) as child:
        assert child.stderr and any(b"%" in line for line in child.stderr)
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=120)[0].startswith(b"Status feasible")
    assert child.returncode == 0


def test_runs_in_threads_are_independent(endless: uspr.Instance, crossing: uspr.Instance) -> None:
    may_stop, is_running = threading.Event(), threading.Event()

    def watch(_: uspr.Progress) -> None:
        is_running.set()
        if may_stop.is_set():
            raise StopIteration

    with ThreadPoolExecutor() as pool:
        long = pool.submit(uspr.solve, endless, time_limit=3600, threads=1, progress=watch)
        try:
            is_running.wait()
            uspr.solve(endless, time_limit=3600, threads=1, progress=stop_at_first_weights)
            assert uspr.solve(crossing).congestion == Fraction(5, 3)
            assert not long.done()
        finally:
            may_stop.set()
