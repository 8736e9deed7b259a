package brinkopt.linalg.petsc;

import brinkopt.error.ConvergenceException;
import brinkopt.linalg.SharedSolver;
import brinkopt.linalg.cpu.HostVector;
import brinkopt.runtime.Text;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import brinkopt.sparse.Slice;
import com.sun.jna.Pointer;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One of PETSc's preconditioners, on a distributed copy of a matrix. */
final class PetscSolver implements SharedSolver {
    /** What solves, with its options. Each has its name in lower case as their prefix, for PETSC_OPTIONS. */
    enum Kind {
        /** BoomerAMG with the coarsening and interpolation of our own multigrid, and a symmetric cycle. */
        MULTIGRID(
                "pc_type hypre",
                "pc_hypre_boomeramg_coarsen_type HMIS",
                "pc_hypre_boomeramg_interp_type ext+i",
                "pc_hypre_boomeramg_P_max 4",
                "pc_hypre_boomeramg_no_CF true",
                "pc_hypre_boomeramg_relax_type_down l1-Gauss-Seidel",
                "pc_hypre_boomeramg_relax_type_up backward-l1-Gauss-Seidel"),
        /** MUMPS finds no 2 × 2 pivots in a distributed matrix, so its LU is five times as fast as its LDLᵀ. */
        FACTORS("pc_type lu", "pc_factor_mat_solver_type mumps");

        private final String options;

        Kind(String... options) {
            this.options = String.join(",", options);
        }

        private String prefix() {
            return Text.keyword(this) + "_";
        }
    }

    /** MUMPS's ICNTL(14): the workspace beyond its estimate, in percent. A saddle point delays many pivots. */
    private static final int[] SPARE_WORKSPACE = {100, 400, 2000};

    /** The place in MUMPS's INFOG of the factors' entries, which from 2³¹ on are given in millions, negative. */
    private static final int FACTOR_ENTRIES = 29;

    private final Petsc petsc;
    private final Kind kind;
    private final GhostHalo halo;
    private final int block;
    private final Pointer in;
    private final Pointer out;
    private final DoubleBuffer load;
    private final DoubleBuffer solution;
    private @Nullable Pointer solver;
    private int workspace;

    PetscSolver(Petsc petsc, Kind kind, GhostHalo halo, int block) {
        this.petsc = petsc;
        this.kind = kind;
        this.halo = halo;
        this.block = block;
        in = petsc.create("VecCreateMPI", petsc.world, block * halo.owned.length, Petsc.DECIDE);
        out = petsc.create("VecDuplicate", in);
        load = petsc.entries(in);
        solution = petsc.entries(out);
        Arrays.stream(kind.options.split(","))
                .map(option -> option.split(" ", 2))
                .forEach(option -> petsc.setDefault("-" + kind.prefix() + option[0], option[1]));
    }

    @Override
    public void factorize(Csr a) {
        release();
        int columns = petsc.integer("VecGetSize", in);
        Pointer matrix = petsc.matrix(renumbered(a, columns), block);

        boolean done = setUp(matrix);
        while (!done && workspace + 1 < SPARE_WORKSPACE.length) {
            workspace++;
            done = setUp(matrix);
        }
        petsc.destroy("Mat", matrix);
        if (!done) {
            throw new ConvergenceException("MUMPS found the matrix singular, or had too little memory for its factors");
        }
    }

    /** The owned rows, with PETSc's numbers for the columns. */
    private Csr renumbered(Csr a, int columns) {
        Csr local = RowBuilder.build(block * halo.owned.length, a.columns(), (k, row) -> {
            int i = block * halo.owned[k / block] + k % block;
            row.addRow(1, a, i);
            row.add(i, a.starts()[i + 1] > a.starts()[i] && (kind == Kind.FACTORS || a.get(i, i) != 0) ? 0 : 1);
        });
        // PETSc sorts each row itself.
        Arrays.setAll(
                local.indices(), k -> block * halo.numbers[local.indices()[k] / block] + local.indices()[k] % block);
        return new Csr(local.rows(), columns, local.starts(), local.indices(), local.values());
    }

    private boolean setUp(Pointer matrix) {
        release();
        Pointer next = petsc.create("PCCreate", petsc.world);
        solver = next;
        if (kind == Kind.FACTORS) {
            petsc.call(
                    "PetscOptionsSetValue",
                    null,
                    "-" + kind.prefix() + "mat_mumps_icntl_14",
                    String.valueOf(SPARE_WORKSPACE[workspace]));
        }
        petsc.call("PCSetOptionsPrefix", next, kind.prefix());
        petsc.call("MatSetOptionsPrefix", matrix, kind.prefix());
        petsc.call("PCSetOperators", next, matrix, matrix);
        petsc.call("PCSetFromOptions", next);
        petsc.call("PCSetUp", next);
        return kind == Kind.MULTIGRID || information(1) >= 0;
    }

    private int information(int place) {
        return petsc.integer("MatMumpsGetInfog", petsc.create("PCFactorGetMatrix", solver), place);
    }

    @Override
    public double[] solve(double[] b) {
        for (int k = 0; k < load.capacity(); k++) {
            load.put(k, b[block * halo.owned[k / block] + k % block]);
        }
        petsc.call("PCApply", solver, in, out);
        double[] x = new double[b.length];
        for (int k = 0; k < load.capacity(); k++) {
            x[block * halo.owned[k / block] + k % block] = solution.get(k);
        }
        halo.update(new HostVector(Slice.of(x)));
        return x;
    }

    @Override
    public long entries() {
        long entries = solver == null || kind == Kind.MULTIGRID ? 0 : information(FACTOR_ENTRIES);
        return entries < 0 ? -1_000_000 * entries : entries;
    }

    private void release() {
        if (solver != null) {
            petsc.destroy("PC", solver);
            solver = null;
        }
    }

    void destroy() {
        release();
        petsc.destroy("Vec", in);
        petsc.destroy("Vec", out);
    }
}
