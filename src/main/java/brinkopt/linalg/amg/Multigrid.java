package brinkopt.linalg.amg;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Halo;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.SharedSolver;
import brinkopt.linalg.Vector;
import brinkopt.runtime.HostWork;
import brinkopt.sparse.Csr;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Multigrid cycles on interleaved vectors. Their results are zero on the rows that are not free. The transfers come
 * from the host, once. New values on the fine level reach the others on the device.
 */
public final class Multigrid {
    /**
     * A V-cycle, and the degrees of its smoothers on the fine level and below it. A symmetric one is positive definite
     * on the free rows. The other kind smooths only on the way up, and so needs no residuals.
     */
    public record Cycle(boolean symmetric, int fineDegree, int coarseDegree) {}

    /**
     * The vectors that cycles work on, and the eigenvalue from which the fine level's smoother damps.
     *
     * @param fine and the halo of the last level. Where processes share the rows, their team's multigrid inverts that
     */
    public record Form(int width, Precision precision, double lowest, Halo fine, Halo last) {
        public Form(int width, Precision precision, double lowest) {
            this(width, precision, lowest, Halo.NONE, Halo.NONE);
        }
    }

    /** The smoother damps the spectrum from here up to one, and leaves the rest to the coarser levels. */
    public static final double LOWEST = 0.25;

    record Level(RowSums splitting, double lowest, Vector scratch) {}

    /** The way from a level to the next coarser one, and that one's vectors. */
    record Descent(Copy restriction, Copy interpolation, Vector load, Vector correction) {}

    /** A splitting for each level. The inverse is missing where coarsening ended early, and smoothing is enough. */
    record Operators(
            List<? extends Splitting> splittings, @Nullable Preconditioner coarseInverse) {}

    final Backend backend;
    final List<Level> levels = new ArrayList<>();
    final List<Descent> descents = new ArrayList<>();
    final Operators plain;
    final @Nullable Vector free;
    private final Csr coarsest;
    private final @Nullable Copy denseInverse;
    private final @Nullable SharedSolver sharedInverse;
    final Halo lastHalo;
    final Precision precision;
    final int width;
    final HostWork host;

    /** The caller keeps the fine matrix current. Without the vector of free rows, all are. */
    public Multigrid(
            Backend backend, Hierarchy hierarchy, Matrix fine, @Nullable Vector free, Form form, HostWork host) {
        this.backend = backend;
        this.host = host;
        this.free = free;
        precision = form.precision;
        width = form.width;
        coarsest = hierarchy.coarsest();
        for (int l = 0; l < hierarchy.depth(); l++) {
            Csr entries = hierarchy.matrices().get(l);
            int size = entries.rows() * form.width;
            Matrix matrix = fine;
            if (l > 0) {
                boolean given = entries.values().length > 0;
                matrix = host.run(() ->
                        backend.matrix(given ? entries : entries.withValues(new double[entries.entries()]), width));
                descents.add(new Descent(
                        shipped(hierarchy.restrictions().get(l - 1), width),
                        shipped(hierarchy.interpolations().get(l - 1), width),
                        backend.vector(size, precision),
                        backend.vector(size, precision)));
                if (!given) {
                    coarsen(l, levels.get(l - 1).splitting.matrix(), matrix);
                }
            }
            RowSums splitting = new RowSums(
                    backend, matrix, entries.rows(), l == 0 ? free : null, precision, l == 0 ? form.fine : Halo.NONE);
            levels.add(new Level(splitting, l == 0 ? form.lowest : LOWEST, backend.vector(size, precision)));
        }
        boolean invertible = coarsest.rows() <= Hierarchy.COARSEST_SIZE && (hierarchy.depth() > 1 || free == null);
        lastHalo = form.last;
        sharedInverse = lastHalo.isShared() ? backend.team().multigrid(lastHalo, 1) : null;
        denseInverse = invertible && sharedInverse == null
                ? shipped(host.run(() -> DenseInverse.of(coarsest(last()))), form.width)
                : null;
        if (sharedInverse != null) {
            sharedInverse.factorize(coarsest);
        }
        plain = new Operators(
                levels.stream().map(Level::splitting).toList(),
                sharedInverse != null
                        ? sharedInverse.ofWidth(form.width)
                        : denseInverse == null ? null : product(denseInverse));
    }

    Preconditioner product(Copy inverse) {
        return (b, x) -> backend.multiply(inverse.working(), 1, b, null, x);
    }

    Copy shipped(Csr entries, int width) {
        return Copy.of(backend, host.run(() -> backend.matrix(entries, width)), precision);
    }

    /** The fine level's D⁻¹, in double precision. */
    public Vector inverseDiagonal() {
        return levels.get(0).splitting.inverse();
    }

    /** Follows a small change of the fine matrix: only its smoother must know. */
    public void updateSmoother() {
        levels.get(0).splitting.update();
    }

    /** Follows a larger change with new coarse matrices between the same transfers. */
    public void updateLevels() {
        updateSmoother();
        for (int l = 1; l < levels.size(); l++) {
            coarsen(
                    l,
                    levels.get(l - 1).splitting.matrix(),
                    levels.get(l).splitting.matrix());
            levels.get(l).splitting.update();
        }
        if (sharedInverse != null) {
            sharedInverse.factorize(coarsest(last()));
        } else if (denseInverse != null) {
            Csr now = coarsest(last());
            denseInverse.original().upload(host.run(() -> DenseInverse.of(now)).values());
            denseInverse.refresh();
        }
    }

    private Matrix last() {
        return levels.get(levels.size() - 1).splitting.matrix();
    }

    /** The Galerkin product from the level above l to level l. */
    void coarsen(int l, Matrix above, Matrix below) {
        Descent down = descents.get(l - 1);
        backend.galerkin(down.restriction.original(), above, down.interpolation.original(), below);
    }

    /** A matrix of the last level, on the host. */
    Csr coarsest(Matrix matrix) {
        return coarsest.withValues(matrix.values().read());
    }

    public Preconditioner cycle(Cycle cycle) {
        return (b, x) -> apply(cycle, plain, 0, b, x);
    }

    void apply(Cycle cycle, Operators operators, int l, Vector b, Vector x) {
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
            level.splitting.halo.update(cycle.symmetric ? other : b);
            backend.multiply(down.restriction.working(), 1, cycle.symmetric ? other : b, null, down.load);
            apply(cycle, operators, l + 1, down.load, down.correction);
            backend.multiply(
                    down.interpolation.working(), 1, down.correction, cycle.symmetric ? smoothed : null, smoothed);
        }
        smoother.improve(degree, b, smoothed, other);
        level.splitting.halo.update(x);
    }
}
