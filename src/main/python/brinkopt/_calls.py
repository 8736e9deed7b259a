"""The four calls. Each hands its arguments to Java, which has all the algorithms and all the checks."""

import csv
import json
import os
import sys
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any, Callable, Mapping, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _jvm
from ._errors import BY_EXIT_CODE, Error, InputError
from ._result import Result

File = Union[str, "os.PathLike[str]"]
Overrides = Optional[Mapping[str, Any]]
# Points and values, or arrays by the names that a NumPy archive would have.
Arrays = Union[tuple[ArrayLike, ArrayLike], Mapping[str, ArrayLike]]
Mesh = Union[tuple[ArrayLike, ArrayLike], tuple[ArrayLike, ArrayLike, Mapping[str, ArrayLike]]]

# A run that is over within so many seconds shows no progress.
_QUIET = 2.0


def solve(
    problem: Optional[File] = None,
    overrides: Overrides = None,
    *,
    target: Optional[Arrays] = None,
    mask: Optional[ArrayLike] = None,
    prior: Optional[Arrays] = None,
    mesh: Optional[Mesh] = None,
    arrays: Optional[Mapping[str, Arrays]] = None,
    start: Optional[Result] = None,
    progress: bool = True,
) -> Result:
    """Runs the adaptive loop on a problem file, or on none, with keys set as by --set.

    target    measured velocities. The mask is true where they are valid
    prior     the control's prior
    mesh      points, cells and, by name, the facets of parts of the boundary
    arrays    those for any other key that names a file, such as target.magnitude
    start     the result of a like problem, to start from
    """
    files = {key: _named(given, key) for key, given in (arrays or {}).items()}
    if target is not None:
        files["target.file"] = {**_named(target, "target.file"), **({} if mask is None else {"valid": mask})}
    elif mask is not None:
        raise InputError("a mask goes with the arrays of a target")
    if prior is not None:
        files["control.prior"] = _named(prior, "control.prior")
    return _run(problem, overrides, files, mesh, start, progress, lambda job: job.run())


def simulate(
    problem: Optional[File] = None,
    overrides: Overrides = None,
    *,
    control: Union[float, File, Arrays] = 0,
    experiment: Optional[str] = None,
    mesh: Optional[Mesh] = None,
    start: Optional[Result] = None,
    progress: bool = True,
) -> Result:
    """Solves the flow for a control: a number, a formula, a file, or points and values."""
    held = isinstance(control, (tuple, Mapping))
    files = {"control": _named(control, "control")} if isinstance(control, (tuple, Mapping)) else {}
    text = "0" if held else str(_plain(control))
    return _run(problem, overrides, files, mesh, start, progress, lambda job: job.simulate(text, experiment))


def compare(
    problem: File,
    overrides: Overrides = None,
    *,
    methods: Sequence[str] = (),
    meshes: str = "doubling",
    out: Optional[File] = None,
) -> dict[str, Any]:
    """Solves a problem file's meshes with several methods, and returns the columns of compare.csv."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(out or scratch).absolute()
        chosen = ["--methods", ",".join(methods)] if methods else []
        _command("compare", problem, overrides, "--out", str(folder), "--meshes", meshes, *chosen)
        with open(folder / "compare.csv", newline="", encoding="utf-8") as table:
            rows = list(csv.DictReader(table))
    return {name: _column([row[name] for row in rows]) for name in rows[0]}


def init(
    problem: File,
    overrides: Overrides = None,
    *,
    data: Union[File, Sequence[File]] = (),
    mesh: Optional[File] = None,
    design: bool = False,
) -> Path:
    """Writes a commented problem file to start from, for files of data, for a Gmsh mesh or for a design."""
    files = [data] if isinstance(data, (str, os.PathLike)) else data
    flags = [word for file in files for word in ("--data", os.path.abspath(file))]
    flags += [] if mesh is None else ["--mesh", os.path.abspath(mesh)]
    _command("init", problem, overrides, *flags, *["--design"] * design)
    return Path(problem)


def _column(texts: list[str]) -> Any:
    try:
        return np.array([float(text or "nan") for text in texts])
    except ValueError:
        return np.array(texts)


def _named(given: Arrays, key: str) -> dict[str, ArrayLike]:
    if isinstance(given, Mapping):
        return dict(given)
    if not isinstance(given, tuple) or len(given) != 2:
        raise InputError(f"{key}: expected the pair (points, values), or arrays by name")
    return {"points": given[0], "velocity" if key.endswith("target.file") else "values": given[1]}


def _plain(value: Any) -> Any:
    """Without NumPy's types. The name of a file in the working directory becomes its whole path."""
    if isinstance(value, os.PathLike) or (isinstance(value, str) and "." in value and os.path.isfile(value)):
        return os.path.abspath(value)
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    return [_plain(item) for item in value] if isinstance(value, (list, tuple)) else value


def _boxed(key: str, value: Any) -> Any:
    if isinstance(value, list):
        return _jvm.java("java.util.ArrayList")([_boxed(key, item) for item in value])
    for kind, name in ((bool, "Boolean"), (int, "Long"), (float, "Double"), (str, "String")):
        if isinstance(value, kind):
            return _jvm.java(f"java.lang.{name}")(value)
    raise InputError(f"{key}: expected a number, a flag, a text, a path or a list, not {type(value).__name__}")


def _indices(values: ArrayLike, width: int, what: str) -> Any:
    array = np.asarray(values)
    if array.ndim != 2 or array.shape[1] != width or array.dtype.kind not in "iu":
        raise InputError(f"{what} need {width} whole numbers in each row, not {array.dtype} of the shape {array.shape}")
    return _jvm.java("[I")(np.clip(array, -1, 2**31 - 1).astype(np.int32).ravel())


def _set_mesh(job: Any, mesh: Mesh) -> None:
    points = np.asarray(mesh[0], dtype=np.float64)
    if points.ndim != 2:
        raise InputError(f"a mesh's points need a row each, not the shape {points.shape}")
    # Meshers give a plane mesh a third coordinate.
    plane = np.shape(mesh[1])[-1:] == (3,) and points.shape[1] == 3 and not np.ptp(points[:, 2])
    points = points[:, :2] if plane else points
    dimension = points.shape[1]
    groups = _jvm.java("java.util.LinkedHashMap")()
    parts: Any = mesh[2:]
    for name, facets in dict(*parts).items():
        groups.put(name, _indices(facets, dimension, f"the facets of {name!r}"))
    job.mesh(dimension, _jvm.doubles(points), _indices(mesh[1], dimension + 1, "a mesh's cells"), groups)


def _run(
    problem: Optional[File],
    overrides: Overrides,
    files: Mapping[str, Mapping[str, ArrayLike]],
    mesh: Optional[Mesh],
    start: Optional[Result],
    progress: bool,
    run: Callable[[Any], Any],
) -> Result:
    jobs = _jvm.java("brinkopt.api.Optimization")
    began = time.monotonic()

    def show(text: str) -> None:
        if progress and time.monotonic() - began > _QUIET:
            print(text, file=sys.stderr, flush=True)

    def work() -> Any:
        job = jobs.create() if problem is None else jobs.fromFile(_jvm.path(problem))
        for key, value in (overrides or {}).items():
            job.set(key, _boxed(key, _plain(value)))
        for key, arrays in files.items():
            for name, values in arrays.items():
                job.array(key, name, _jvm.doubles(values), _jvm.java("[I")(np.shape(values)))
        if mesh is not None:
            _set_mesh(job, mesh)
        if start is not None:
            job.startFrom(start._own)
        job.onNote(lambda note: show(f"note: {note}"))
        job.onStep(lambda step: show(f"step {step.step()}: {step.ndof()} unknowns, cost {step.cost():.6g}"))
        found = run(job)
        return found, [str(text) for text in found.warnings()]

    found, doubts = _jvm.call(work)
    for text in doubts:
        warnings.warn(text, stacklevel=3)
    return Result(found)


def _command(name: str, problem: File, overrides: Overrides, *flags: str) -> None:
    """Runs a command of the command line in this process. What it says on the way is passed on."""
    keys = [f"--set={key}={json.dumps(_plain(value), ensure_ascii=False)}" for key, value in (overrides or {}).items()]
    said = _jvm.java("java.io.StringWriter")()
    writer = _jvm.java("java.io.PrintWriter")
    out = writer(_jvm.java("java.io.Writer").nullWriter())
    words = [name, os.path.abspath(problem), *flags, *keys]
    code = _jvm.call(lambda: _jvm.java("brinkopt.cli.Main").run(out, writer(said), words))
    notes, _, failure = str(said).partition("error: ")
    print(notes, end="", file=sys.stderr)
    if code:
        raise BY_EXIT_CODE.get(code, Error)(failure.strip())
