import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import sofm_tsp

POINTS = np.random.default_rng(1).random((2000, 2))


def short_solve(seed):
    return sofm_tsp.solve(POINTS, iterations=1, threads=2, seed=seed).length


def interrupt_soon():
    """The timer's thread runs only if the solver has let go of the GIL."""
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()


@pytest.fixture
def handle_interrupts():
    before = signal.getsignal(signal.SIGINT)
    yield lambda handler: signal.signal(signal.SIGINT, handler)
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize(
    ("solve", "points"), [(sofm_tsp.solve, POINTS), (sofm_tsp.solve_batch, [POINTS] * 3)]
)
def test_ctrl_c_ends_a_run_that_would_not_end(solve, points, handle_interrupts):
    handle_interrupts(signal.default_int_handler)
    interrupt_soon()
    with pytest.raises(KeyboardInterrupt):
        solve(points, time_limit=1e6)
    assert sofm_tsp.solve(POINTS, iterations=0).stop == "finished"


def test_a_handler_of_ones_own_gets_the_best_tour_so_far(handle_interrupts):
    heard = []
    handle_interrupts(lambda number, frame: heard.append(number))
    interrupt_soon()
    assert sofm_tsp.solve(POINTS, time_limit=1e6).stop == "cancelled"
    assert heard == [signal.SIGINT]


def test_threads_and_forked_processes_get_the_same_tours():
    expected = [short_solve(seed) for seed in range(3)]
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(short_solve, range(3))) == expected
    with multiprocessing.get_context("fork").Pool(2) as processes:
        assert processes.map(short_solve, range(3)) == expected


@pytest.mark.parametrize("options", ["iterations=0", "time_limit=1e6, on_progress=slow_callback"])
def test_the_interpreter_exits_while_a_daemon_thread_solves(options):
    program = f"""
import threading, time, numpy, sofm_tsp

class SlowToGo:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)

def slow_callback(progress):
    time.sleep(0.05)

def work():
    while True:
        sofm_tsp.solve(numpy.random.rand(2000, 2), {options})

threading.Thread(target=work, daemon=True).start()
time.sleep(0.2)
time.last_to_go = SlowToGo()
"""
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (0, "")
