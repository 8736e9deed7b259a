package brinkopt.linalg.amg;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.sparse.Csr;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Multigrid cycles on interleaved vectors. Their results are zero on the rows that are not free. */
public final class Multigrid {
    /**
     * A V-cycle, and the degrees of its smoothers on the fine level and below it. A symmetric one is positive definite
     * on the free rows. The other kind smooths only on the way up, and so needs no residuals.
     */
    public record Cycle(boolean symmetric, int fineDegree, int coarseDegree) {}

    /** The smoother damps the spectrum from here up to one, and leaves the rest to the coarser levels. */
    public static final double LOWEST = 0.25;

    private record Level(RowSums splitting, double lowest, Vector scratch) {}

    /** The way from a level to the next coarser one, and that one's vectors. */
    private record Descent(Matrix restriction, Matrix interpolation, Vector load, Vector correction) {}

    /** A splitting for each level. The inverse is missing where coarsening ended early, and smoothing is enough. */
    private record Operators(
            List<? extends Splitting> splittings, @Nullable Matrix coarseInverse) {}

    private final Backend backend;
    private final List<Level> levels = new ArrayList<>();
    private final List<Descent> descents = new ArrayList<>();
    private final Operators plain;
    private Hierarchy hierarchy;

    /** The caller keeps the fine matrix on the device current. On that level, {@code lowest} replaces LOWEST. */
    public Multigrid(Backend backend, Hierarchy hierarchy, Matrix fine, IntPredicate free, int width, double lowest) {
        this.backend = backend;
        this.hierarchy = hierarchy;
        for (int l = 0; l < hierarchy.depth(); l++) {
            Csr entries = hierarchy.matrices().get(l);
            Matrix matrix = l == 0 ? fine : backend.matrix(entries, width);
            int size = entries.rows() * width;
            RowSums splitting = new RowSums(backend, matrix, entries, l == 0 ? free : row -> true);
            levels.add(new Level(splitting, l == 0 ? lowest : LOWEST, backend.vector(size)));
            if (l > 0) {
                Matrix interpolation = backend.matrix(hierarchy.interpolations().get(l - 1), width);
                descents.add(new Descent(
                        interpolation.transpose(), interpolation, backend.vector(size), backend.vector(size)));
            }
        }
        int rows = hierarchy.coarsest().rows();
        boolean invertible = rows <= Hierarchy.COARSEST_SIZE
                && (hierarchy.depth() > 1 || IntStream.range(0, rows).allMatch(free));
        plain = new Operators(
                levels.stream().map(Level::splitting).toList(),
                invertible ? backend.matrix(DenseInverse.of(hierarchy.coarsest()), width) : null);
    }

    /** Follows a small change of the fine matrix: only its smoother must know. */
    public void updateSmoother(Csr fine) {
        levels.get(0).splitting.update(fine);
    }

    /** Follows a larger change with new coarse matrices between the same transfers. */
    public void updateLevels(Csr fine) {
        hierarchy = hierarchy.withFine(fine);
        for (int l = 1; l < levels.size(); l++) {
            levels.get(l).splitting.matrix().upload(hierarchy.matrices().get(l).values());
            levels.get(l).splitting.update(hierarchy.matrices().get(l));
        }
        if (plain.coarseInverse != null) {
            plain.coarseInverse.upload(DenseInverse.of(hierarchy.coarsest()).values());
        }
        updateSmoother(fine);
    }

    public void apply(Cycle cycle, Vector b, Vector x) {
        apply(cycle, plain, 0, b, x);
    }

    /** A cycle on the same levels for the matrix plus a {@link Shift}. It lives as long as these levels do. */
    public final class Shifted implements Preconditioner {
        private final Cycle cycle;
        private final List<ShiftedRows> splittings = new ArrayList<>();
        private final List<Csr> restrictions =
                hierarchy.interpolations().stream().map(Csr::transpose).toList();
        private @Nullable Matrix coarseInverse;

        public Shifted(Cycle cycle, int order) {
            this.cycle = cycle;
            for (int l = 0; l < levels.size(); l++) {
                splittings.add(new ShiftedRows(
                        backend,
                        levels.get(l).splitting,
                        hierarchy.matrices().get(l).rows(),
                        order,
                        cycle.symmetric));
            }
        }

        /** Takes a shift, and follows the changes of the matrix. */
        public void update(Shift fine) {
            Shift shift = fine;
            for (int l = 0; l < levels.size(); l++) {
                shift = l == 0 ? fine : shift.restricted(restrictions.get(l - 1));
                splittings.get(l).update(shift);
            }
            if (plain.coarseInverse != null) {
                Csr inverse = DenseInverse.of(shift.addedTo(hierarchy.coarsest()));
                coarseInverse = coarseInverse == null ? backend.matrix(inverse, 1) : coarseInverse;
                coarseInverse.upload(inverse.values());
            }
        }

        @Override
        public void apply(Vector b, Vector x) {
            Multigrid.this.apply(cycle, new Operators(splittings, coarseInverse), 0, b, x);
        }
    }

    private void apply(Cycle cycle, Operators operators, int l, Vector b, Vector x) {
        if (l == descents.size() && operators.coarseInverse != null) {
            operators.coarseInverse.apply(b, x);
            return;
        }
        Level level = levels.get(l);
        Splitting splitting = operators.splittings.get(l);
        Chebyshev smoother = new Chebyshev(splitting, level.lowest);
        int degree = l == 0 ? cycle.fineDegree : cycle.coarseDegree;
        Vector smoothed = degree % 2 == 0 ? x : level.scratch;
        Vector other = degree % 2 == 0 ? level.scratch : x;
        if (l == descents.size() || cycle.symmetric) {
            smoother.fromZero(degree, b, smoothed, other);
        }
        if (l < descents.size()) {
            if (cycle.symmetric) {
                splitting.residual(b, smoothed, other);
            }
            Descent down = descents.get(l);
            down.restriction.apply(cycle.symmetric ? other : b, down.load);
            apply(cycle, operators, l + 1, down.load, down.correction);
            backend.multiply(down.interpolation, 1, down.correction, cycle.symmetric ? smoothed : null, smoothed);
        }
        smoother.improve(degree, b, smoothed, other);
    }
}
