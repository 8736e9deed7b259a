"""Times a sweep in one process against the command line, and watches memory and the sampling of fields."""

import re
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

import brinkopt

ROOT = Path(__file__).resolve().parents[3]
PROBLEM = ROOT / "configs/obstacle.toml"
KEYS = {"solver.backend": "cpu", "refinement.steps": 0}
ALPHAS = np.geomspace(1e-4, 1e-6, 10)


def resident_megabytes():
    return int(re.search(r"VmRSS:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def sweep():
    result = None
    for alpha in ALPHAS:
        result = brinkopt.solve(PROBLEM, {**KEYS, "control.alpha": alpha}, start=result, progress=False)
    return result


def commands():
    for alpha in ALPHAS:
        with tempfile.TemporaryDirectory() as out:
            keys = [f"--set={key}={value}" for key, value in {**KEYS, "control.alpha": alpha}.items()]
            subprocess.run([ROOT / "brinkopt", "solve", PROBLEM, "--out", out, *keys], check=True, capture_output=True)


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


subprocess.run([ROOT / "brinkopt", "--version"], check=True, capture_output=True)
ours, theirs = seconds(sweep), seconds(commands)
print(f"ten solves: {ours:.1f} s with the JVM's start, against {theirs:.1f} s on the command line: {ours / theirs:.2f}")
for round_ in range(1, 21):
    last = sweep()
    if round_ % 5 == 0:
        print(f"after {10 * round_} more: {resident_megabytes():.0f} MB")
points = np.random.default_rng(1).uniform(last.points.min(0), last.points.max(0), (1_000_000, 2))
print(f"the velocity at a million points: {seconds(lambda: last.velocity(points)):.2f} s")
