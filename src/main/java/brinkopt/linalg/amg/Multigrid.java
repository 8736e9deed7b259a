package brinkopt.linalg.amg;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Matrix;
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

    private record Level(Matrix matrix, Chebyshev smoother, Vector scratch) {}

    /** The way from a level to the next coarser one, and that one's vectors. */
    private record Descent(Matrix restriction, Matrix interpolation, Vector load, Vector correction) {}

    private final Backend backend;
    private final List<Level> levels = new ArrayList<>();
    private final List<Descent> descents = new ArrayList<>();
    /** Missing where coarsening ended early, on a level that smoothing solves well enough. */
    private final @Nullable Matrix coarseInverse;

    private Hierarchy hierarchy;

    /** The caller keeps the fine matrix on the device current. On that level, {@code lowest} replaces LOWEST. */
    public Multigrid(Backend backend, Hierarchy hierarchy, Matrix fine, IntPredicate free, int width, double lowest) {
        this.backend = backend;
        this.hierarchy = hierarchy;
        for (int l = 0; l < hierarchy.depth(); l++) {
            Csr entries = hierarchy.matrices().get(l);
            Matrix matrix = l == 0 ? fine : backend.matrix(entries, width);
            int size = entries.rows() * width;
            Chebyshev smoother =
                    new Chebyshev(backend, matrix, entries, l == 0 ? free : row -> true, l == 0 ? lowest : LOWEST);
            levels.add(new Level(matrix, smoother, backend.vector(size)));
            if (l > 0) {
                Matrix interpolation = backend.matrix(hierarchy.interpolations().get(l - 1), width);
                descents.add(new Descent(
                        interpolation.transpose(), interpolation, backend.vector(size), backend.vector(size)));
            }
        }
        int rows = hierarchy.coarsest().rows();
        boolean invertible = rows <= Hierarchy.COARSEST_SIZE
                && (hierarchy.depth() > 1 || IntStream.range(0, rows).allMatch(free));
        coarseInverse = invertible ? backend.matrix(CoarseInverse.of(hierarchy.coarsest()), width) : null;
    }

    /** Follows a small change of the fine matrix: only its smoother must know. */
    public void updateSmoother(Csr fine) {
        levels.get(0).smoother.update(fine);
    }

    /** Follows a larger change with new coarse matrices between the same transfers. */
    public void updateLevels(Csr fine) {
        hierarchy = hierarchy.withFine(fine);
        for (int l = 1; l < levels.size(); l++) {
            levels.get(l).matrix.upload(hierarchy.matrices().get(l).values());
            levels.get(l).smoother.update(hierarchy.matrices().get(l));
        }
        if (coarseInverse != null) {
            coarseInverse.upload(CoarseInverse.of(hierarchy.coarsest()).values());
        }
        updateSmoother(fine);
    }

    public void apply(Cycle cycle, Vector b, Vector x) {
        apply(cycle, 0, b, x);
    }

    private void apply(Cycle cycle, int l, Vector b, Vector x) {
        if (l == descents.size() && coarseInverse != null) {
            coarseInverse.apply(b, x);
            return;
        }
        Level level = levels.get(l);
        int degree = l == 0 ? cycle.fineDegree : cycle.coarseDegree;
        Vector smoothed = degree % 2 == 0 ? x : level.scratch;
        Vector other = degree % 2 == 0 ? level.scratch : x;
        if (l == descents.size()) {
            level.smoother.fromZero(degree, b, smoothed, other);
        } else if (cycle.symmetric) {
            level.smoother.fromZero(degree, b, smoothed, other);
            backend.multiply(level.matrix, -1, smoothed, b, other);
            correct(cycle, l, other, smoothed, smoothed);
        } else {
            correct(cycle, l, b, null, smoothed);
        }
        level.smoother.improve(degree, b, smoothed, other);
    }

    /** y = x + the coarser levels' answer to the residual, where a missing x is zero. */
    private void correct(Cycle cycle, int l, Vector residual, @Nullable Vector x, Vector y) {
        Descent down = descents.get(l);
        down.restriction.apply(residual, down.load);
        apply(cycle, l + 1, down.load, down.correction);
        backend.multiply(down.interpolation, 1, down.correction, x, y);
    }
}
