"""Reads a problem file into DOLFINx objects."""

import itertools
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import basix.ufl
import meshio
import numpy as np
import ufl
from dolfinx import fem, mesh as dmesh
from mpi4py import MPI
from ufl.core.expr import Expr

RawMesh = tuple[np.ndarray, np.ndarray, dict[str, set[frozenset[int]]]]
Facets = dict[str | None, np.ndarray]
Parser = Callable[[Any], Expr]


def load(path: str, overrides: list[str]) -> dict[str, Any]:
    """The problem file as a dict, with `section.key=value` overrides applied."""
    settings = tomllib.loads(Path(path).read_text())
    for override in overrides:
        key, text = override.split("=", 1)
        try:
            value = tomllib.loads(f"v = {text}")["v"]
        except tomllib.TOMLDecodeError:
            value = text
        *sections, name = key.split(".")
        table = settings
        for section in sections:
            table = table.setdefault(section, {})
        table[name] = value
    if "file" in settings["mesh"]:
        settings["mesh"]["file"] = Path(path).parent / settings["mesh"]["file"]
    return settings


def _shape(name: str, n: int) -> RawMesh:
    """Vertices and cells of a built-in shape, on an integer grid of spacing 1/(2n)."""
    cells = []
    if name == "cube":
        for corner in itertools.product(range(n), repeat=3):
            for order in itertools.permutations(range(3)):
                steps = np.vstack([np.zeros(3, int), np.eye(3, dtype=int)[list(order)]])
                cells.append(2 * (np.array(corner) + steps.cumsum(0)))
    else:
        span = range(n) if name == "square" else range(-n, n)
        for i, j in itertools.product(span, repeat=2):
            if i >= 0 and j < 0:
                continue
            ring = [(2 * i + a, 2 * j + b) for a, b in ((0, 0), (2, 0), (2, 2), (0, 2))]
            cells += [[ring[k], ring[(k + 1) % 4], (2 * i + 1, 2 * j + 1)] for k in range(4)]
    cells = np.array(cells)
    points, index = np.unique(cells.reshape(-1, cells.shape[2]), axis=0, return_inverse=True)
    return points / (2 * n), index.reshape(cells.shape[:2]), {}


def _gmsh(path: Path) -> RawMesh:
    """Vertices, cells and the vertex sets of the facets of each named group."""
    file = meshio.read(path, "gmsh")
    cell, facet, dim = ("tetra", "triangle", 3) if "tetra" in file.cells_dict else ("triangle", "line", 2)
    groups = {}
    for name, (tag, group_dim) in file.field_data.items():
        if group_dim == dim - 1:
            chosen = file.cells_dict[facet][file.cell_data_dict["gmsh:physical"][facet] == tag]
            groups[name] = {frozenset(vertices) for vertices in chosen}
    return file.points[:, :dim], file.cells_dict[cell], groups


def build_mesh(settings: dict[str, Any]) -> tuple[dmesh.Mesh, Facets]:
    """The mesh, and its boundary facets by group name; the key None holds all of them."""
    points, cells, groups = (
        _gmsh(settings["file"]) if "file" in settings else _shape(settings["shape"], settings["cells"])
    )
    dim = points.shape[1]
    if MPI.COMM_WORLD.rank:
        points, cells = points[:0], cells[:0]
    geometry = ufl.Mesh(basix.ufl.element("Lagrange", ("triangle", "tetrahedron")[dim - 2], 1, shape=(dim,)))
    partitioner = dmesh.create_cell_partitioner(dmesh.GhostMode.shared_facet, 2)
    points = np.ascontiguousarray(points)
    mesh = dmesh.create_mesh(MPI.COMM_WORLD, cells.astype(np.int64), geometry, points, partitioner)
    mesh.topology.create_connectivity(dim - 1, dim)
    facets = dmesh.exterior_facet_indices(mesh.topology)
    corners = mesh.geometry.input_global_indices[dmesh.entities_to_geometry(mesh, dim - 1, facets)]
    named = {name: facets[np.array([frozenset(v) in group for v in corners], bool)] for name, group in groups.items()}
    return mesh, {None: facets, **named}


def formulas(mesh: dmesh.Mesh, definitions: dict[str, str]) -> Parser:
    """A function from a formula, or a list of them, to UFL. For trusted problem files only."""
    x = ufl.SpatialCoordinate(mesh)
    axes = dict(zip("xyz", (x[i] for i in range(len(x)))))
    names = {name: getattr(ufl, name) for name in ("sin", "cos", "tan", "atan", "exp", "sqrt", "tanh", "pi")}
    names |= axes | {"log": ufl.ln, "abs": abs, "min": ufl.min_value, "max": ufl.max_value}
    names["diff"] = lambda f, axis: f.dx(list(axes.values()).index(axis))

    def parse(text: Any) -> Expr:
        if isinstance(text, list):
            # The constant keeps UFL from dropping a form whose data are all zero.
            return ufl.as_vector([parse(component) for component in text]) + fem.Constant(mesh, np.zeros(len(text)))
        return ufl.as_ufl(eval(str(text).replace("^", "**"), {"__builtins__": {}}, names))

    for name, text in definitions.items():
        names[name] = parse(text)
    return parse
