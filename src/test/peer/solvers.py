"""Semismooth Newton and L-BFGS-B, as a FEniCS user would write them for the optimality system."""

import numpy as np
import scipy.optimize
import ufl
from dolfinx import fem
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

from linear import Direct, Iterative, conditions_on, mumps
from system import System

TOLERANCE = 1e-10
FORCING = 1e-3
MAX_NEWTON_STEPS = 40


def _pinned_pressures(system: System) -> list[fem.DirichletBC]:
    first = np.arange(system.enclosed and MPI.COMM_WORLD.rank == 0, dtype=np.int32)
    return [fem.dirichletbc(fem.Function(p.function_space), first) for p in (system.p, system.r)]


def _vector(form: fem.Form) -> PETSc.Vec:
    vector = petsc.assemble_vector(form)
    vector.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
    return vector


def _loads(system: System) -> tuple[PETSc.Vec, PETSc.Vec]:
    force, target = map(_vector, system.loads)
    for form in system.boundary_loads:
        force.axpy(1, _vector(form))
    return force, target


def newton(system: System, direct: bool) -> dict[str, float]:
    """Undamped semismooth Newton from zero, with MUMPS or with inexact preconditioned GMRES."""
    bcs = system.walls + system.slips + _pinned_pressures(system) * direct
    ends = np.cumsum([0] + [field.x.petsc_vec.getLocalSize() for field in system.fields])
    slices = [slice(int(a), int(b)) for a, b in zip(ends, ends[1:])]
    linear = Direct(system, bcs) if direct else Iterative(system, bcs, slices)
    right = PETSc.Vec().createMPI((int(ends[-1]), None))
    step = right.duplicate()
    loads = dict(zip((0, 2), _loads(system)))
    linear_iterations, first = 0, 0.0
    for count in range(MAX_NEWTON_STEPS):
        system.update_active_sets()
        for i, (row, field) in enumerate(zip(system.residual, system.fields)):
            part = _vector(row)
            if i in loads:
                part.axpy(-1, loads[i])
            petsc.set_bc(part, conditions_on(field.function_space, bcs))
            right.array[slices[i]] = -part.array_r
        norm = right.norm()
        first = norm if count == 0 else first
        if norm <= TOLERANCE * first:
            return {"newton_iterations": count, "linear_iterations": linear_iterations}
        linear.assemble()
        if not direct:
            linear.ksp.setTolerances(rtol=FORCING, atol=TOLERANCE * first / 2)
        linear.ksp.solve(right, step)
        linear_iterations += linear.ksp.getIterationNumber()
        for field, where in zip(system.fields, slices):
            field.x.array[: where.stop - where.start] += step.array_r[where]
            field.x.scatter_forward()
    raise SystemExit(f"Newton did not converge in {MAX_NEWTON_STEPS} steps")


def lbfgs(system: System) -> dict[str, float]:
    """L-BFGS-B on the reduced cost in the L2 inner product. Fully discrete scheme, no slip, one process."""
    bcs = [system.walls[0], _pinned_pressures(system)[0]]
    stokes = [row[:2] for row in system.jacobian[:2]]
    matrix = petsc.create_matrix(stokes)
    ksp, (right, step) = mumps(matrix, system.dim), matrix.createVecs()
    force, target = (load.array.copy() for load in _loads(system))
    fixed = system.walls[0].dof_indices()[0]
    root = np.sqrt(_vector(fem.form(ufl.TestFunction(system.U) * ufl.dx)).array)
    misfit = fem.form(ufl.inner(system.seen * (system.y - system.target), system.y - system.target) * system.dx_fine)

    def correct(first: int, load: np.ndarray, sign: int) -> float:
        velocity, pressure = (
            _vector(system.residual[first]).array - load,
            sign * _vector(system.residual[first + 1]).array,
        )
        velocity[fixed], pressure[: system.enclosed] = 0, 0
        right.array[:] = -np.r_[velocity, pressure]
        (ksp.solveTranspose if first else ksp.solve)(right, step)
        system.fields[first].x.array[:] += step.array_r[: len(load)]
        system.fields[first + 1].x.array[:] += sign * step.array_r[len(load) :]
        return np.abs(step.array_r[: len(load)]).max() / np.abs(system.fields[first].x.array).max()

    def reduced(scaled: np.ndarray) -> tuple[float, np.ndarray]:
        system.u.x.array[:] = u = scaled / root
        for _ in range(MAX_NEWTON_STEPS):
            matrix.zeroEntries()
            petsc.assemble_matrix(matrix, stokes, bcs)
            matrix.assemble()
            if correct(0, force, 1) < 1e-9 or not system.density:
                break
        correct(2, target, -1)
        return (fem.assemble_scalar(misfit) / system.alpha + scaled @ scaled) / 2, root * (u - system.cell_means())

    bounds = np.c_[system.lower * root, system.upper * root]
    found = scipy.optimize.minimize(
        reduced,
        bounds[:, 0],
        jac=True,
        bounds=bounds,
        method="L-BFGS-B",
        options={"ftol": 1e-15, "gtol": 1e-9, "maxiter": 5000, "maxcor": 30},
    )
    reduced(found.x)
    return {"evaluations": found.nfev}
