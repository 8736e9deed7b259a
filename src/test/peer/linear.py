"""The linear solvers of a Newton step: MUMPS, and GMRES with a block preconditioner."""

import numpy as np
from dolfinx import fem
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

from system import System

SCHUR_SCALE = 2  # The mass matrix bounds the Schur complement from above; this centres the spectrum on 1.
Conditions = list[fem.DirichletBC]


def _ksp(prefix: str, matrix: PETSc.Mat, **options: str | float) -> PETSc.KSP:
    for key, value in options.items():
        if not PETSc.Options().hasName(prefix + key):
            PETSc.Options()[prefix + key] = value
    ksp = PETSc.KSP().create(MPI.COMM_WORLD)
    ksp.setOptionsPrefix(prefix)
    ksp.setOperators(matrix)
    ksp.setFromOptions()
    return ksp


def mumps(matrix: PETSc.Mat, dim: int) -> PETSc.KSP:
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


def conditions_on(space: fem.FunctionSpace, bcs: Conditions) -> Conditions:
    return [bc for bc in bcs if space._cpp_object.contains(bc.function_space)]


def _without_zeros(interpolation: PETSc.Mat, block_size: int) -> PETSc.Mat:
    """The interpolation from linear to quadratic elements, with only the one or two entries that a row needs."""
    interpolation.assemble()
    starts, columns, values = interpolation.getValuesCSR()
    kept = np.abs(values) > 1e-12
    sparse = PETSc.Mat().createAIJ(interpolation.getSizes(), block_size, nnz=(2, 2))
    sparse.setValuesCSR(np.r_[0, kept.cumsum()][starts].astype(starts.dtype), columns[kept], values[kept])
    sparse.assemble()
    return sparse


class Direct:
    """One matrix for all the unknowns, factorised by MUMPS."""

    def __init__(self, system: System, bcs: Conditions) -> None:
        self.forms, self.bcs = system.jacobian, bcs
        self.matrix = petsc.create_matrix(self.forms)
        self.ksp = mumps(self.matrix, system.dim)

    def assemble(self) -> None:
        self.matrix.zeroEntries()
        petsc.assemble_matrix(self.matrix, self.forms, self.bcs)
        self.matrix.assemble()


class Iterative:
    """GMRES on a nest of blocks. The preconditioner takes the state, then the adjoint, then the control:
    one multigrid cycle for a velocity, the mass matrix for a pressure."""

    def __init__(self, system: System, bcs: Conditions, slices: list[slice]) -> None:
        self.system, self.bcs, self.slices = system, bcs, slices
        # Here the velocity components do not couple, and the state and the adjoint share their velocity block.
        self.plain = system.fully_discrete and not system.density
        self.forms = {
            (i, j): form
            for i, row in enumerate(system.jacobian)
            for j, form in enumerate(row)
            if form is not None and (i, j) not in ((1, 1), (3, 3))
        }
        self.constant = {(0, 1), (1, 0), (2, 3), (3, 2), (4, 4)} | ({(2, 0)} if self.plain else set())
        self.blocks, self.ksp = {}, None

    def _block(self, key: tuple[int, int]) -> None:
        if key not in self.blocks:
            self.blocks[key] = petsc.create_matrix(self.forms[key])
            if self.plain and key in ((0, 0), (2, 0)):  # Store no zeros between the components.
                self.blocks[key].setOption(PETSc.Mat.Option.IGNORE_ZERO_ENTRIES, True)
            if self.plain and key == (0, 0):  # An entry that is zero now may not be so at the next step.
                petsc.assemble_matrix(self.blocks[key], self.system.velocity_pattern).assemble()
        self.blocks[key].zeroEntries()
        petsc.assemble_matrix(self.blocks[key], self.forms[key], self.bcs)
        self.blocks[key].assemble()

    def assemble(self) -> None:
        copies = {(1, 0), (2, 3), (3, 2)} | ({(2, 2)} if self.plain else set())
        for key in self.forms:
            if key not in copies and not (self.ksp and key in self.constant):
                self._block(key)
        if not self.ksp:
            self._set_up()
        self.matrix.assemble()

    def _set_up(self) -> None:
        system, blocks = self.system, self.blocks
        blocks[1, 0] = blocks[0, 1].transpose(PETSc.Mat())
        blocks[2, 3], blocks[3, 2] = -blocks[0, 1], -blocks[1, 0]
        blocks.setdefault((2, 2), blocks[0, 0])
        size = range(len(system.fields))
        self.matrix = PETSc.Mat().createNest([[blocks.get((i, j)) for j in size] for i in size])
        self.ksp = _ksp(
            "krylov_",
            self.matrix,
            ksp_type="gmres",
            ksp_pc_side="right",
            ksp_gmres_restart=60,
            ksp_max_it=600,
            pc_type="python",
        )
        self.ksp.getPC().setPythonContext(self)
        self.velocity = self._multigrid(
            blocks[0, 0].copy()
        )  # The control changes this block little, so one hierarchy serves every step.
        mass = petsc.assemble_matrix(system.pressure_mass)
        mass.assemble()
        self.pressure = _ksp(
            "pressure_",
            mass,
            ksp_type="chebyshev",
            ksp_max_it=3,
            ksp_norm_type="none",
            pc_type="jacobi",
            ksp_chebyshev_eigenvalues=f"0.5,{1 + system.dim / 2}",
        )
        self.work = [[field.x.petsc_vec.duplicate() for field in system.fields] for _ in range(3)]
        if system.fully_discrete:
            self.volumes = blocks[4, 4].getDiagonal()

    def _multigrid(self, matrix: PETSc.Mat) -> PETSc.KSP:
        """Symmetric Gauss-Seidel on the quadratic velocity, BoomerAMG on its linear part. For MINI, BoomerAMG alone."""
        system = self.system
        threshold = 0.25 if system.dim == 2 else 0.5
        amg = {
            "pc_type": "hypre",
            "pc_hypre_boomeramg_strong_threshold": threshold,
            "pc_hypre_boomeramg_coarsen_type": "HMIS",
            "pc_hypre_boomeramg_interp_type": "ext+i",
            "pc_hypre_boomeramg_P_max": 4,
        }
        if system.mini:
            return _ksp("velocity_", matrix, ksp_type="preonly", **amg)
        free, coarse_free = fem.Function(system.V), fem.Function(
            fem.functionspace(system.mesh, ("Lagrange", 1, (system.dim,)))
        )
        free.x.array[:] = 1
        for bc in conditions_on(system.V, self.bcs):
            free.x.array[bc.dof_indices()[0]] = 0
        coarse_free.interpolate(free)
        coarse_free.x.array[:] = coarse_free.x.array.round()
        prolongation = _without_zeros(petsc.interpolation_matrix(coarse_free.function_space, system.V), system.dim)
        prolongation.diagonalScale(free.x.petsc_vec, coarse_free.x.petsc_vec)
        coarse = matrix.ptap(prolongation)
        coarse.setDiagonal(1 - coarse_free.x.petsc_vec, PETSc.InsertMode.ADD)
        smoother = {
            "mg_levels_ksp_type": "richardson",
            "mg_levels_ksp_max_it": 1,
            "mg_levels_pc_type": "sor",
            "mg_coarse_ksp_type": "preonly",
        }
        ksp = _ksp(
            "velocity_",
            matrix,
            ksp_type="preonly",
            pc_type="mg",
            pc_mg_levels=2,
            **smoother,
            **{f"mg_coarse_{key}": value for key, value in amg.items()},
        )
        ksp.getPC().setMGInterpolation(1, prolongation)
        ksp.getPC().getMGCoarseSolve().setOperators(coarse)
        return ksp

    def apply(self, pc: PETSc.PC, right: PETSc.Vec, result: PETSc.Vec) -> None:
        b, x, product = self.work
        for part, where in zip(b, self.slices):
            part.array_w[:] = right.array_r[where]

        def eliminate(i: int, j: int) -> None:
            self.blocks[i, j].mult(x[j], product[i])
            b[i].axpy(-1, product[i])

        for v, p in ((0, 1), (2, 3)):
            if v:
                eliminate(2, 0)
            self.pressure.solve(b[p], x[p])
            x[p].scale(-SCHUR_SCALE)
            eliminate(v, p)
            self.velocity.solve(b[v], x[v])
        if self.system.fully_discrete:
            eliminate(4, 0)
            eliminate(4, 2)
            x[4].pointwiseDivide(b[4], self.volumes)
        for part, where in zip(x, self.slices):
            result.array_w[where] = part.array_r
