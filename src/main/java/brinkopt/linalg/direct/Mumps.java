package brinkopt.linalg.direct;

import brinkopt.error.ConvergenceException;
import brinkopt.error.ResourceException;
import brinkopt.linalg.DirectSolver;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Incidence;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The system's sequential MUMPS, for symmetric indefinite matrices or general ones. It analyses the blocks' pattern
 * once.
 */
public final class Mumps implements DirectSolver {
    private static final int ANALYSE = 1;
    private static final int FACTORIZE = 2;
    private static final int SOLVE = 3;
    private static final int WORKSPACE_PERCENT = 14;
    private static final Set<Integer> WORKSPACE_TOO_SMALL = Set.of(-8, -9, -11, -14, -15, -17, -20);
    private static final Set<Integer> OUT_OF_MEMORY = Set.of(-5, -7, -13, -19);
    private static final Set<Integer> SINGULAR = Set.of(-6, -10);

    /** Each retry doubles the extra workspace, so these are more than any memory allows. */
    private static final int MOST_RETRIES = 12;

    private final Equilibration equilibration = new Equilibration();
    private final MumpsInstance mumps;
    private final boolean symmetric;
    private final Map<Integer, com.sun.jna.Memory> arrays = new HashMap<>();
    private final Blocks blocks;
    private @Nullable Csr pattern;
    private UnaryOperator<double[]> solver = b -> {
        throw new IllegalStateException("nothing is factorised");
    };

    public Mumps(Blocks blocks, boolean symmetric) {
        this(blocks, symmetric, 30);
    }

    /** With so many per cent of workspace beyond the analysis' estimate at first. */
    Mumps(Blocks blocks, boolean symmetric, int workspacePercent) {
        mumps = new MumpsInstance(symmetric);
        this.symmetric = symmetric;
        this.blocks = blocks;
        mumps.setControl(WORKSPACE_PERCENT, workspacePercent);
        // SCOTCH, which beat AMF, PORD and QAMD in 2D and 3D. The matrix comes scaled, and needs no matching.
        mumps.setControl(7, 3);
        mumps.setControl(6, 0);
        mumps.setControl(8, 0);
        mumps.setControl(12, 1);
    }

    int workspacePercent() {
        return mumps.control(WORKSPACE_PERCENT);
    }

    /** The installed version and its file, or a {@link ResourceException} that says what to install. */
    public static String version() {
        try (MumpsInstance instance = new MumpsInstance(true)) {
            return instance.describe();
        }
    }

    @Override
    public void factorize(Csr matrix) {
        double[] scales = equilibration.scales(matrix);
        boolean first = pattern == null;
        Csr given = pattern == null ? givenPattern() : pattern;
        pattern = given;
        double[] values = new double[given.entries()];
        Parallel.ranges(matrix.rows(), 2048, (from, to) -> {
            for (int i = from; i < to; i++) {
                for (int k = matrix.starts()[i]; k < matrix.starts()[i + 1] && isGiven(i, matrix.indices()[k]); k++) {
                    values[given.find(i, matrix.indices()[k])] =
                            scales[i] * matrix.values()[k] * scales[matrix.indices()[k]];
                }
            }
        });
        array(MumpsInstance.A, 8L * values.length).write(0, values, 0, values.length);
        if (first) {
            analyse(given);
        }
        int code = mumps.run(FACTORIZE);
        for (int retry = 0; retry < MOST_RETRIES && WORKSPACE_TOO_SMALL.contains(code); retry++) {
            mumps.setControl(WORKSPACE_PERCENT, 2 * mumps.control(WORKSPACE_PERCENT) + 20);
            code = mumps.run(FACTORIZE);
        }
        check(code);
        UnaryOperator<double[]> once = b -> substitute(b, scales);
        Safeguards.requireRegular(matrix, scales, once);
        solver = b -> Safeguards.refine(matrix, scales, b, once);
    }

    /** Of a symmetric matrix MUMPS takes one triangle. */
    private boolean isGiven(int row, int column) {
        return !symmetric || column <= row;
    }

    /** Every such entry that the blocks allow. */
    private Csr givenPattern() {
        Incidence members = blocks.members();
        Csr coupled = blocks.pattern();
        int n = blocks.blockOfUnknown().length;
        return RowBuilder.build(n, n, (i, row) -> {
            int block = blocks.blockOfUnknown()[i];
            for (int k = coupled.starts()[block]; k < coupled.starts()[block + 1]; k++) {
                for (int at = members.start(coupled.indices()[k]); at < members.end(coupled.indices()[k]); at++) {
                    if (isGiven(i, members.places()[at])) {
                        row.add(members.places()[at], 0);
                    }
                }
            }
        });
    }

    private void analyse(Csr given) {
        int[] rows = new int[given.entries()];
        for (int i = 0; i < given.rows(); i++) {
            Arrays.fill(rows, given.starts()[i], given.starts()[i + 1], i + 1);
        }
        array(MumpsInstance.IRN, 4L * rows.length).write(0, rows, 0, rows.length);
        array(MumpsInstance.JCN, 4L * rows.length)
                .write(0, Arrays.stream(given.indices()).map(j -> j + 1).toArray(), 0, rows.length);
        mumps.struct.setInt(MumpsInstance.N, given.rows());
        mumps.struct.setLong(MumpsInstance.NNZ, rows.length);
        check(mumps.run(ANALYSE));
        long needed = 1_000_000L * mumps.info(17);
        if (needed > Memory.freeOutsideHeap()) {
            throw Safeguards.tooLarge(mumps.count(20), needed, Memory.freeOutsideHeap());
        }
    }

    private double[] substitute(double[] b, double[] scales) {
        double[] x = new double[b.length];
        Kernels.FASTEST.product(b, 0, scales, 0, x, x.length);
        com.sun.jna.Memory right = array(mumps.rhs(), 8L * x.length);
        right.write(0, x, 0, x.length);
        check(mumps.run(SOLVE));
        right.read(0, x, 0, x.length);
        Kernels.FASTEST.product(x, 0, scales, 0, x, x.length);
        return x;
    }

    /** The native array that a member of the struct points to, made at the first call. */
    private com.sun.jna.Memory array(int offset, long bytes) {
        com.sun.jna.Memory array = arrays.computeIfAbsent(offset, key -> new com.sun.jna.Memory(bytes));
        mumps.setArray(offset, array);
        return array;
    }

    private void check(int code) {
        String codes = " (INFOG(1) = " + code + ", INFOG(2) = " + mumps.info(2) + ")";
        if (SINGULAR.contains(code)) {
            throw Safeguards.singular();
        }
        if (OUT_OF_MEMORY.contains(code) || WORKSPACE_TOO_SMALL.contains(code)) {
            throw new ResourceException("MUMPS ran out of memory" + codes + "; use solver.method = \"gmres\"");
        }
        if (code < 0) {
            throw new ConvergenceException("MUMPS failed" + codes);
        }
    }

    @Override
    public double[] solve(double[] b) {
        return solver.apply(b);
    }

    @Override
    public long entries() {
        return mumps.count(29);
    }

    @Override
    public long nativeBytes() {
        return 1_000_000L * mumps.info(19)
                + arrays.values().stream().mapToLong(com.sun.jna.Memory::size).sum();
    }

    @Override
    public void close() {
        mumps.close();
        arrays.values().forEach(com.sun.jna.Memory::close);
    }
}
