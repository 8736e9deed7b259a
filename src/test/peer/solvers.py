"""Three ways a FEniCS user would solve the optimality system."""

import numpy as np
import scipy.optimize
import ufl
from dolfinx import fem
from mpi4py import MPI
from petsc4py import PETSc

from system import System

TOLERANCE = 1e-10
MAX_NEWTON_STEPS = 40


def _ksp(prefix: str, matrix: PETSc.Mat, **options: str | float) -> PETSc.KSP:
    for key, value in options.items():
        if not PETSc.Options().hasName(prefix + key):
            PETSc.Options()[prefix + key] = value
    ksp = PETSc.KSP().create(MPI.COMM_WORLD)
    ksp.setOptionsPrefix(prefix)
    ksp.setOperators(matrix)
    ksp.setFromOptions()
    return ksp


def _mumps(matrix: PETSc.Mat, dim: int) -> PETSc.KSP:
    ordering = 6 if dim == 2 else 4
    return _ksp(
        "direct_",
        matrix,
        ksp_type="preonly",
        pc_type="lu",
        pc_factor_mat_solver_type="mumps",
        mat_mumps_icntl_7=ordering,
        mat_mumps_icntl_14=100,
    )


def _pinned_pressures(system: System) -> list[fem.DirichletBCMetaClass]:
    first = np.arange(system.enclosed and MPI.COMM_WORLD.rank == 0, dtype=np.int32)
    return [fem.dirichletbc(fem.Function(p.function_space), first) for p in (system.p, system.r)]


class _BlockTriangular:
    """State, then adjoint, then control; BoomerAMG for the velocity, the mass matrix for the pressure."""

    def __init__(self, system: System, slices: list[slice]) -> None:
        self.system, self.slices, self.velocity = system, slices, None

    def setUp(self, pc: PETSc.PC) -> None:
        matrix = pc.getOperators()[0]
        start = matrix.getOwnershipRange()[0]
        sets = [PETSc.IS().createStride(s.stop - s.start, start + s.start, 1) for s in self.slices]
        control = [(4, 0), (4, 2), (4, 4)] * self.system.fully_discrete
        self.blocks = {(i, j): matrix.createSubMatrix(sets[i], sets[j]) for i, j in [(0, 1), (2, 0)] + control}
        if self.velocity is None:  # The control changes this block little, so one hierarchy serves every step.
            sets[0].setBlockSize(self.system.dim)
            threshold = 0.25 if self.system.dim == 2 else 0.5
            self.velocity = _ksp(
                "velocity_",
                matrix.createSubMatrix(sets[0], sets[0]),
                ksp_type="preonly",
                pc_type="hypre",
                pc_hypre_boomeramg_strong_threshold=threshold,
                pc_hypre_boomeramg_coarsen_type="HMIS",
                pc_hypre_boomeramg_interp_type="ext+i",
                pc_hypre_boomeramg_P_max=4,
            )
            mass = fem.petsc.assemble_matrix(self.system.pressure_mass)
            mass.assemble()
            self.pressure = _ksp(
                "pressure_",
                mass,
                ksp_type="chebyshev",
                ksp_max_it=3,
                ksp_norm_type="none",
                pc_type="jacobi",
                ksp_chebyshev_eigenvalues=f"0.5,{1 + self.system.dim / 2}",
            )
            self.work = [[field.vector.duplicate() for field in self.system.fields] for _ in range(2)]

    def apply(self, pc: PETSc.PC, right: PETSc.Vec, result: PETSc.Vec) -> None:
        b, x = self.work
        for part, where in zip(b, self.slices):
            part.array[:] = right.array_r[where]
        for v, p, sign in ((0, 1, -1), (2, 3, 1)):
            if v:
                b[2].axpy(-1, self.blocks[2, 0] * x[0])
            self.pressure.solve(b[p], x[p])
            x[p].scale(-1)
            b[v].axpy(sign, self.blocks[0, 1] * x[p])
            self.velocity.solve(b[v], x[v])
        if self.system.fully_discrete:
            x[4].pointwiseDivide(
                b[4] - self.blocks[4, 0] * x[0] - self.blocks[4, 2] * x[2], self.blocks[4, 4].getDiagonal()
            )
        for part, where in zip(x, self.slices):
            result.array[where] = part.array_r


def _vector(form: fem.FormMetaClass) -> PETSc.Vec:
    vector = fem.petsc.assemble_vector(form)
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
    ends = np.cumsum([0] + [field.vector.getLocalSize() for field in system.fields])
    slices = [slice(int(a), int(b)) for a, b in zip(ends, ends[1:])]
    matrix = fem.petsc.create_matrix_block(system.jacobian)
    right, step = matrix.createVecs()
    if direct:
        ksp = _mumps(matrix, system.dim)
    else:
        ksp = _ksp(
            "krylov_",
            matrix,
            ksp_type="gmres",
            ksp_pc_side="right",
            ksp_gmres_restart=60,
            ksp_max_it=600,
            ksp_rtol=1e-3,
            pc_type="python",
        )
        ksp.getPC().setPythonContext(_BlockTriangular(system, slices))
    loads = dict(zip((0, 2), _loads(system)))
    linear_iterations, first = 0, 0.0
    for count in range(MAX_NEWTON_STEPS):
        system.update_active_sets()
        for i, (row, field) in enumerate(zip(system.residual, system.fields)):
            part = _vector(row)
            if i in loads:
                part.axpy(-1, loads[i])
            fem.petsc.set_bc(part, [bc for bc in bcs if field.function_space._cpp_object.contains(bc.function_space)])
            right.array[slices[i]] = -part.array_r
        first = right.norm() if count == 0 else first
        if right.norm() <= TOLERANCE * first:
            return {"newton_iterations": count, "linear_iterations": linear_iterations}
        matrix.zeroEntries()
        fem.petsc.assemble_matrix_block(matrix, system.jacobian, bcs)
        matrix.assemble()
        ksp.solve(right, step)
        linear_iterations += ksp.getIterationNumber()
        for field, where in zip(system.fields, slices):
            field.vector.array[:] += step.array_r[where]
            field.x.scatter_forward()
    raise SystemExit(f"Newton did not converge in {MAX_NEWTON_STEPS} steps")


def lbfgs(system: System) -> dict[str, float]:
    """L-BFGS-B on the reduced cost in the L2 inner product. Fully discrete scheme, no slip, one process."""
    bcs = [system.walls[0], _pinned_pressures(system)[0]]
    stokes = [row[:2] for row in system.jacobian[:2]]
    matrix = fem.petsc.create_matrix_block(stokes)
    ksp, (right, step) = _mumps(matrix, system.dim), matrix.createVecs()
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
            fem.petsc.assemble_matrix_block(matrix, stokes, bcs)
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
