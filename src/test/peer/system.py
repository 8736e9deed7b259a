"""The discrete optimality system in UFL, and the figures of its solution."""

from typing import Any

import basix.ufl
import numpy as np
import ufl
from dolfinx import fem, mesh as dmesh
from mpi4py import MPI
from ufl import div, dot, grad, inner
from ufl.core.expr import Expr

from problem import Facets, Parser, build_mesh, formulas

TUNED = {"cffi_extra_compile_args": ["-O3", "-march=native", "-g0"], "timeout": 600}


def compiled(forms: Any) -> Any:
    return fem.form(forms, jit_options=TUNED)


class System:
    """Unknowns y, p, z, r and, in the fully discrete scheme, u."""

    def __init__(self, settings: dict[str, Any]) -> None:
        self.mesh, facets = build_mesh(settings["mesh"])
        self.dim = self.mesh.geometry.dim
        choice = settings.get("discretization", {})
        self.fully_discrete = choice.get("scheme", "fully-discrete") == "fully-discrete"
        degree = choice.get("quadrature_degree", 19 if self.dim == 2 else 12)
        self.dx_fine = ufl.dx(self.mesh, degree=degree)
        self._make_spaces(choice.get("element", "taylor-hood"))
        parse = formulas(self.mesh, settings.get("define", {}))
        self._read_data(settings, parse)
        self._set_boundary(settings.get("boundary", {}), facets, parse)
        self._make_forms()

    def _make_spaces(self, element: str) -> None:
        cell = self.mesh.basix_cell()
        linear = basix.ufl.element("Lagrange", cell, 1)
        scalar = basix.ufl.element("Lagrange", cell, 2)
        self.mini = element == "mini"
        if self.mini:
            scalar = basix.ufl.enriched_element([linear, basix.ufl.element("Bubble", cell, self.dim + 1)])
        self.V = fem.functionspace(self.mesh, basix.ufl.blocked_element(scalar, shape=(self.dim,)))
        self.Q = fem.functionspace(self.mesh, linear)
        self.U = fem.functionspace(self.mesh, ("DG", 0))
        spaces = [self.V, self.Q, self.V.clone(), self.Q.clone()] + [self.U] * self.fully_discrete
        self.fields = [fem.Function(space) for space in spaces]
        self.y, self.p, self.z, self.r = self.fields[:4]

    def _read_data(self, settings: dict[str, Any], parse: Parser) -> None:
        control, flow = settings["control"], settings.get("flow", {})
        self.alpha, self.lower, self.upper = (float(control[key]) for key in ("alpha", "lower", "upper"))
        self.nu, self.density = float(flow.get("viscosity", 1)), float(flow.get("density", 0))
        chosen = settings.get("target", {}).get("components", "xyz")
        self.seen = ufl.diag(ufl.as_vector([float(axis in chosen) for axis in "xyz"[: self.dim]]))
        self.exact = None
        if "exact" in settings:
            y, p, z, r = (
                parse(settings["exact"][key])
                for key in ("velocity", "pressure", "adjoint_velocity", "adjoint_pressure")
            )
            u = self.project(dot(y, z) / self.alpha)
            self.exact = y, p, z, r, u
            self.force = -self.nu * div(grad(y)) + u * y + grad(p) + self.density * dot(grad(y), y)
            self.target = (
                y + self.nu * div(grad(z)) - u * z + grad(r) + self.density * (dot(grad(z), y) - dot(z, grad(y)))
            )
        else:
            self.force = parse(flow.get("force", ["0"] * self.dim))
            self.target = parse(settings["target"]["velocity"])

    def _set_boundary(self, conditions: dict[str, Any], facets: Facets, parse: Parser) -> None:
        """Puts the boundary velocity into y, so that every Newton increment vanishes there."""
        walls = facets[None]
        self.enclosed, self.tractions, slips = True, [], []
        for name, condition in conditions.items():
            if "velocity" in condition:
                values = fem.Function(self.V)
                values.interpolate(fem.Expression(parse(condition["velocity"]), self.V.element.interpolation_points))
                nodes = fem.locate_dofs_topological(self.V, self.dim - 1, facets[name])
                self.y.x.array.reshape(-1, self.dim)[nodes] = values.x.array.reshape(-1, self.dim)[nodes]
                continue
            walls = np.setdiff1d(walls, facets[name])
            if condition.get("slip"):
                slips.append(facets[name])
                continue
            self.enclosed = False
            if "pressure" in condition:
                tags = dmesh.meshtags(self.mesh, self.dim - 1, np.sort(facets[name]), 1)
                self.tractions.append((parse(condition["pressure"]), ufl.ds(1, domain=self.mesh, subdomain_data=tags)))
        nodes = fem.locate_dofs_topological(self.V, self.dim - 1, walls)
        self.walls = [fem.dirichletbc(fem.Function(v.function_space), nodes) for v in (self.y, self.z)]
        self.fixed_nodes = MPI.COMM_WORLD.allreduce(int((nodes < self.V.dofmap.index_map.size_local).sum()))
        self.slips = [self._slip(part, v.function_space) for part in slips for v in (self.y, self.z)]

    def _slip(self, facets: np.ndarray, space: fem.FunctionSpace) -> fem.DirichletBC:
        """No flow through a flat part of the boundary, which must be normal to an axis. One process only."""
        axis = int(np.ptp(dmesh.compute_midpoints(self.mesh, self.dim - 1, facets)[:, : self.dim], axis=0).argmin())
        return fem.dirichletbc(0.0, fem.locate_dofs_topological(space.sub(axis), self.dim - 1, facets), space.sub(axis))

    def _make_forms(self) -> None:
        y, p, z, r = self.fields[:4]
        tests = [ufl.TestFunction(field.function_space) for field in self.fields]
        trials = [ufl.TrialFunction(field.function_space) for field in self.fields]
        v, q, w, s = tests[:4]
        dx = ufl.dx
        self.u = self.fields[4] if self.fully_discrete else self.project(dot(y, z) / self.alpha)
        dx_u = dx if self.fully_discrete else self.dx_fine
        rows = [
            self.nu * inner(grad(y), grad(v)) * dx - p * div(v) * dx + self.u * dot(y, v) * dx_u,
            -q * div(y) * dx,
            self.nu * inner(grad(z), grad(w)) * dx
            + r * div(w) * dx
            - dot(self.seen * y, w) * dx
            + self.u * dot(z, w) * dx_u,
            s * div(z) * dx,
        ]
        if self.density:
            rows[0] += self.density * dot(dot(grad(y), y), v) * dx
            rows[2] += self.density * dot(dot(grad(w), y) + dot(grad(y), w), z) * dx
        uses = [{0, 1, 2}, {0}, {0, 2, 3}, {2}]
        if self.fully_discrete:
            self.inactive, self.bound = fem.Function(self.U), fem.Function(self.U)
            rows.append((self.u - self.bound - self.inactive * dot(y, z) / self.alpha) * tests[4] * dx)
            uses = [{0, 1, 4}, {0}, {0, 2, 3, 4}, {2}, {0, 2, 4}]
            self._cell_mean = compiled(dot(y, z) / self.alpha / ufl.CellVolume(self.mesh) * tests[4] * dx)
        blocks = [
            [ufl.derivative(row, f, df) if j in used else None for j, (f, df) in enumerate(zip(self.fields, trials))]
            for row, used in zip(rows, uses)
        ]
        zero = fem.Constant(self.mesh, 0.0)
        for i in (1, 3):
            blocks[i][i] = zero * trials[i] * tests[i] * dx
        self.residual, self.jacobian = compiled(rows), compiled(blocks)
        self.loads = compiled([dot(self.force, v) * self.dx_fine, -dot(self.seen * self.target, w) * self.dx_fine])
        self.boundary_loads = [
            fem.form(-value * dot(ufl.FacetNormal(self.mesh), v) * ds) for value, ds in self.tractions if value != 0
        ]
        self.pressure_mass = compiled(trials[1] * q / self.nu * dx)
        point = np.array([[0.13, 0.21, 0.29][: self.dim]])  # No basis function vanishes here.
        rule = {"quadrature_rule": "custom", "quadrature_points": point, "quadrature_weights": np.ones(1)}
        self.velocity_pattern = compiled(dot(trials[0], v) * dx(metadata=rule))

    def project(self, value: Expr) -> Expr:
        return ufl.min_value(self.upper, ufl.max_value(self.lower, value))

    def cell_means(self) -> np.ndarray:
        """The mean of y.z/alpha on each cell that this process owns."""
        return fem.assemble_vector(self._cell_mean).array[: self.U.dofmap.index_map.size_local].copy()

    def update_active_sets(self) -> None:
        if self.fully_discrete:
            mean = self.cell_means()
            inactive = (mean > self.lower) & (mean < self.upper)
            self.inactive.x.array[: len(mean)] = inactive
            self.bound.x.array[: len(mean)] = np.where(inactive, 0, np.clip(mean, self.lower, self.upper))
            self.inactive.x.scatter_forward()
            self.bound.x.scatter_forward()

    def integral(self, form: ufl.Form) -> float:
        return MPI.COMM_WORLD.allreduce(fem.assemble_scalar(fem.form(form)))

    def norm(self, value: Expr) -> float:
        return self.integral(inner(value, value) * self.dx_fine) ** 0.5

    def ndof(self) -> int:
        velocity = self.dim * (self.V.dofmap.index_map.size_global - self.fixed_nodes)
        pressure = self.Q.dofmap.index_map.size_global - self.enclosed
        return 2 * (velocity + pressure) + self.fully_discrete * self.U.dofmap.index_map.size_global

    def _estimator(self, velocity: Expr, pressure: Expr, load: Expr) -> float:
        h, n = ufl.CellDiameter(self.mesh), ufl.FacetNormal(self.mesh)
        residual = load + div(grad(velocity)) - self.u * velocity - grad(pressure)
        jump = ufl.jump(grad(velocity), n)
        cells = (h**2 * dot(residual, residual) + div(velocity) ** 2) * self.dx_fine
        return self.integral(cells + (h("+") + h("-")) * dot(jump, jump) * ufl.dS) ** 0.5

    def figures(self) -> dict[str, float]:
        """The columns of history.csv. Estimators only for Stokes flow of unit viscosity between walls."""
        y, p, z, r, u = *self.fields[:4], self.u
        if self.enclosed:
            volume = self.integral(1 * self.dx_fine)
            for pressure in (p, r):
                pressure.x.array[:] -= self.integral(pressure * ufl.dx) / volume
        out = {"misfit": self.norm(self.seen * (y - self.target)), "control_norm": self.norm(u)}
        out["cost"] = (out["misfit"] ** 2 + self.alpha * out["control_norm"] ** 2) / 2
        if self.enclosed and self.nu == 1 and not self.density and not self.slips:
            parts = {
                "estimator_state": self._estimator(y, p, self.force),
                "estimator_adjoint": self._estimator(z, -r, y - self.target),
                "estimator_control": (
                    self.norm(self.project(dot(y, z) / self.alpha) - u) if self.fully_discrete else 0.0
                ),
            }
            out |= parts | {"estimator": np.linalg.norm(list(parts.values()))}
        if self.exact:
            ey, ep, ez, er, eu = (exact - found for exact, found in zip(self.exact, (y, p, z, r, u)))
            errors = {
                "velocity": grad(ey),
                "pressure": ep,
                "adjoint_velocity": grad(ez),
                "adjoint_pressure": er,
                "control": eu,
            }
            parts = {f"error_{name}": self.norm(error) for name, error in errors.items()}
            out |= parts | {"error": np.linalg.norm(list(parts.values()))}
        return out
