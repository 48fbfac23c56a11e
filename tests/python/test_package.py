"""The Python package, against exact solutions and the command."""

import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import brink
import numpy as np
import pytest
from conftest import BRINK, PROBLEMS, ROOT, call

LOCK = {
    "title": "Ünïcode \"and\" 🌊",
    "model": "shallow-water",
    "parameters": {"g": 1, "Fr": np.float32(1.25)},
    "domain": {"left": 0, "right": 1, "cells": np.int64(200)},
    "initial": {"h": 1, "u": 0},
    "left": "wall",
    "right": ["u = x'", "u = Fr * sqrt(g * h)"],
    "time": {"end": 2},
    "output": {"times": np.array([0.5, 1]), "gauges": {"=far": 2, "-1": 0.5}},
}


def test_a_dict_gives_arrays():
    result = brink.run(LOCK)
    assert list(result.t) == [0, 0.5, 1, 2]
    assert result["h"].shape == result["x"].shape == (4, 200)
    front = result.ends["right"]["x"]
    np.testing.assert_allclose(front, 1 + 2.5 / 3.25 * result.t, atol=2e-3)
    np.testing.assert_allclose(result["h"].mean(axis=1) * front, 1, rtol=1e-13)
    assert list(np.isnan(result.gauges["=far"]["h"])) == [True, True, True, False]
    assert result.gauges["-1"]["h"][0] == 1
    assert result.summary["settings"]["title"] == LOCK["title"]
    assert os.listdir() == []


def test_a_file_gives_what_the_command_does():
    call(BRINK, "run", PROBLEMS / "barrier.yaml", "-o", "out", "--set", "domain.cells=100")
    result = brink.run(PROBLEMS / "barrier.yaml", {"domain.cells": 100}, threads=2)
    np.testing.assert_array_equal(result["q"], brink.load("out")["q"])
    assert result.events[-1][1:] == ("right", "supercritical", "subcritical")
    assert result.ends["right"]["mode"][-1] == "subcritical"


def test_a_system_without_space():
    problem = {"model": "dae", "initial": {"a": 1}, "equations": ["a' = -a"]}
    result = brink.run({**problem, "time": {"end": 1, "steps": 50, "method": "rk4"}})
    np.testing.assert_allclose(result["a"], np.exp(-result.t), rtol=1e-8)
    assert len(result.t) == 51


def test_stored_results_open():
    result = brink.load(ROOT / "tests/stored/results-1")
    assert result["h"].shape == (3, 8) and len(result.events) == 2
    assert list(result.gauges["G"]["t"]) == [0, 0.5, 1]
    Path("summary.json").write_text('{"ends": {}}')
    with pytest.raises(brink.InputError, match="incomplete"):
        brink.load(".")


def test_errors_are_exceptions():
    with pytest.raises(brink.InputError, match="did you mean 'cells'"):
        brink.run(LOCK, {"domain.cels": 3})
    with pytest.raises(ValueError, match="absent.yaml"):
        brink.run("absent.yaml")
    with pytest.raises(brink.InputError, match="zero byte"):
        brink.run("a\0b")
    with pytest.raises(brink.InputError, match="not a number"):
        brink.run({**LOCK, "left": print})
    with pytest.raises(brink.RunError, match="t = 1.2") as failure:
        brink.run(LOCK, {"left": ["u = sqrt(1.2 - t) / 9"]})
    assert list(failure.value.result.t) == [0, 0.5, 1]
    with pytest.warns(RuntimeWarning, match="left out"):
        brink.run(LOCK, {"time.end": 0.7})


def test_ctrl_c_stops_a_run_that_can_then_go_on():
    def press():
        while not Path("out/ends.csv").exists():
            time.sleep(0.001)
        os.kill(os.getpid(), signal.SIGINT)

    changes = {"right": "wall", "initial.h": "1 + x", "output": {}}
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    threading.Thread(target=press).start()
    with pytest.raises(KeyboardInterrupt):
        brink.run(LOCK, {**changes, "time.end": 1e4}, directory="out")
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    changes["time.end"] = brink.load("out").summary["t"] + 1
    resumed = brink.run(LOCK, changes, directory="out", resume=True)
    np.testing.assert_array_equal(resumed["h"], brink.run(LOCK, changes)["h"])


def test_an_exception_in_progress_comes_out():
    with pytest.raises(ZeroDivisionError):
        brink.run(LOCK, directory="out", progress=lambda t, end: 1 / (t < end / 2))
    assert brink.load("out").summary["t"] == 1


def test_runs_on_other_threads_do_not_meet():
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(brink.run, [LOCK] * 6))
    assert all(np.array_equal(result["h"], results[0]["h"]) for result in results)


def final_depth_on_two_threads():
    changes = {"domain.cells": 6000, "time.end": 0.01}
    return brink.run(LOCK, changes, threads=2)["h"][-1]


def test_a_forked_child_can_use_threads_too():
    depth = final_depth_on_two_threads()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert np.array_equal(pool.apply_async(final_depth_on_two_threads).get(120), depth)
    assert np.array_equal(final_depth_on_two_threads(), depth)


def test_plot_returns_its_pictures():
    brink.run(LOCK, directory="out")
    assert Path("out/gauges.svg") in brink.plot("out", format="svg")
    with pytest.raises(brink.InputError, match="no variable"):
        brink.plot("out", variable="rho")
