"""Tests of the installed package. The launcher beside the configs gives the command line's figures."""

import csv
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
import unittest
from pathlib import Path

import numpy as np

import brinkopt

ROOT = Path(__file__).resolve().parents[3]
L_SHAPE = ROOT / "configs/l-shape.toml"
CPU = {"solver.backend": "cpu"}
CHANNEL = {**CPU, "boundary.in.velocity": ["4*y*(1-y)", 0], "boundary.out.outflow": True}


def command_line(problem, overrides):
    with tempfile.TemporaryDirectory() as out:
        keys = [f"--set={key}={value}" for key, value in {**CPU, **overrides}.items()]
        subprocess.run([ROOT / "brinkopt", "solve", problem, "--out", out, *keys], check=True, capture_output=True)
        with open(Path(out, "history.csv")) as table:
            return [float(row["cost"]) for row in csv.DictReader(table)]


def square(n):
    """Points, triangles and the sides x = 0 and x = 1."""
    points = np.stack(np.meshgrid(*[np.linspace(0, 1, n + 1)] * 2, indexing="ij"), -1).reshape(-1, 2)
    at = np.arange(len(points)).reshape(n + 1, n + 1)
    a, b, c, d = (corner.ravel() for corner in (at[:-1, :-1], at[1:, :-1], at[1:, 1:], at[:-1, 1:]))
    sides = {"in": np.c_[at[0, :-1], at[0, 1:]], "out": np.c_[at[-1, :-1], at[-1, 1:]]}
    return points, np.r_[np.c_[a, b, c], np.c_[a, c, d]], sides


class Calls(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_the_l_shape_has_the_figures_of_the_command_line(self):
        result = brinkopt.solve(L_SHAPE, {**CPU, "refinement.steps": np.int64(3)})
        np.testing.assert_allclose(result.history["cost"], command_line(L_SHAPE, {"refinement.steps": 3}), 1e-9)
        self.assertEqual(result.summary["last_step"]["cells"], len(result.cells))
        self.assertEqual(list(result.to_pandas().index), [0, 1, 2, 3])
        self.assertTrue(np.isfinite(result.to_meshio().point_data["velocity"]).all())
        self.assertIn("The run converged", result._repr_html_())
        result.write(self.folder)
        resumed = [ROOT / "brinkopt", "solve", L_SHAPE, "--out", self.folder, "--resume", "--set=refinement.steps=4"]
        self.assertIn("resuming after step 3", subprocess.run(resumed, capture_output=True, text=True).stderr)

    def test_bodies_from_arrays_are_those_from_the_file(self):
        rows = np.loadtxt(ROOT / "configs/bodies.csv", delimiter=",", skiprows=1)
        problem, keys = ROOT / "configs/bodies.toml", {"refinement.steps": 0, "solver.error_bars": "false"}
        result = brinkopt.solve(problem, {**CPU, **keys}, target=(rows[:, :2], rows[:, 2:]), progress=False)
        np.testing.assert_allclose(result.history["cost"], command_line(problem, keys), 1e-9)
        self.assertEqual(result.velocity(result.grid).shape, result.grid.shape)
        self.assertGreater(result.grid[1, 0, 0], result.grid[0, 0, 0])
        self.assertGreater(np.nanmax(result.control(result.grid)), 1e3)

    def test_a_mesh_of_arrays_carries_poiseuille_flow(self):
        result = brinkopt.simulate(None, CHANNEL, mesh=square(3))
        points = np.random.default_rng(1).random((5, 7, 2))
        np.testing.assert_allclose(result.velocity(points)[..., 0], 4 * points[..., 1] * (1 - points[..., 1]), 0, 1e-8)
        np.testing.assert_allclose(result.pressure(points), 8 * (1 - points[..., 0]), 0, 1e-7)
        self.assertTrue(np.isnan(result.velocity([2, 0.5])).all())

    def test_controls_priors_and_masks_go_in_as_arrays(self):
        mesh = square(6)
        middles = mesh[0][mesh[1]].mean(1)
        drag = 100 * (1 + middles[:, 1])
        truth = brinkopt.simulate(None, CHANNEL, mesh=mesh, control=(middles, drag))
        np.testing.assert_allclose(truth.control(middles), drag, 0.02)
        data, valid = truth.velocity(middles), middles[:, 0] < 0.7
        data[~valid] += 5
        keys = {**CHANNEL, "target.fit": "points", "control.alpha": 1e-3, "control.lower": 0, "control.upper": np.inf}
        found = brinkopt.solve(None, keys, mesh=mesh, target=(middles, data), mask=valid, prior=(middles, drag))
        np.testing.assert_allclose(found.control(middles), truth.control(middles), 0, 1e-4)

    def test_a_result_starts_the_next_solve(self):
        keys = {**CPU, "refinement.steps": 0}
        cold = brinkopt.solve(L_SHAPE, keys)
        warm = brinkopt.solve(L_SHAPE, keys, start=cold)
        self.assertLess(warm.history["linear_iterations"][0], cold.history["linear_iterations"][0] / 2)
        self.assertAlmostEqual(warm.history["cost"][0] / cold.history["cost"][0], 1, 8)

    def test_init_and_compare_work_on_files(self):
        problem = brinkopt.init(self.folder / "a b.toml")
        table = brinkopt.compare(problem, {**CPU, "refinement.steps": 0}, methods=["gmres", "direct"])
        self.assertEqual(list(table["method"]), ["gmres", "direct"])
        self.assertLess(table["difference"][1], 1e-6)
        self.assertRaisesRegex(brinkopt.InputError, "exists already", brinkopt.init, problem)

    def test_errors_have_the_messages_of_the_command_line(self):
        for kind, words, arguments in (
            (brinkopt.InputError, "did you mean control.alpha", {"overrides": {"control.alfa": 1}}),
            (brinkopt.InputError, "not NoneType", {"overrides": {"control.alpha": None}}),
            (brinkopt.InputError, "numbered from 0 to 2", {"mesh": (np.eye(3)[:, :2], [[0, 1, 3]])}),
            (brinkopt.ConvergenceError, "did not converge", {"overrides": {"solver.max_newton_steps": 1}}),
        ):
            self.assertRaisesRegex(kind, words, brinkopt.solve, L_SHAPE, **arguments)

    def test_ctrl_c_stops_a_solve_and_the_next_one_works(self):
        brinkopt.solve(L_SHAPE, {**CPU, "refinement.steps": 0})
        # A job that a shell has put in the background starts with the signal ignored.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
        with self.assertRaises(KeyboardInterrupt):
            brinkopt.solve(L_SHAPE, {**CPU, "refinement.steps": 100, "refinement.max_ndof": 10**6})
        time.sleep(0.1)
        self.assertNotIn("brinkopt", [thread.name for thread in threading.enumerate()])
        self.assertGreater(brinkopt.solve(L_SHAPE, {**CPU, "refinement.steps": 0}).history["cost"][0], 0)

    def test_a_missing_java_says_what_to_install(self):
        script = [sys.executable, "-c", "import brinkopt; brinkopt.solve()"]
        done = subprocess.run(script, env={"PATH": str(self.folder)}, capture_output=True, text=True)
        self.assertRegex(done.stderr, "ResourceError: no Java was found.*apt install")


if __name__ == "__main__":
    unittest.main()
