package brinkopt.linalg.amg;

import static java.util.Objects.requireNonNull;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.sparse.Csr;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A cycle between the transfers of a multigrid, on one field or two, for its matrix plus a {@link Shift}. In the place
 * of that matrix it can take one with convection, and its transpose for the second field. It lives as long as
 * the multigrid does.
 */
public final class ShiftedCycle implements Preconditioner {
    /** The two parts of a fine matrix. The caller fills both before each update, which upwinds the symmetric one. */
    public record Convected(Matrix symmetric, Matrix skew) {}

    /** A little more than upwinding: at 0.7 the smoother is unstable, and at 2 an eddy takes twice the iterations. */
    private static final double UPWIND = 1.15;

    private final Multigrid levels;
    private final Backend backend;
    private final Multigrid.Cycle cycle;
    private final int order;
    private final int fields;
    private final List<ShiftedRows> splittings = new ArrayList<>();
    private final List<Matrix> restrictions = new ArrayList<>();
    private @Nullable Copy denseInverse;
    private @Nullable SharedPairs sharedInverse;
    private @Nullable Preconditioner coarseInverse;

    public ShiftedCycle(Multigrid levels, Multigrid.Cycle cycle, int order, @Nullable Convected convected) {
        this.levels = levels;
        this.cycle = cycle;
        this.order = order;
        backend = levels.backend;
        fields = levels.width / order;
        for (Multigrid.Level level : levels.levels) {
            RowSums sums = level.splitting();
            Skew skew = null;
            if (convected != null) {
                boolean fine = splittings.isEmpty();
                skew = new Skew(
                        backend,
                        fine ? convected.skew : sums.matrix().blank(),
                        level.scratch().size(),
                        fields,
                        levels.precision);
                sums = new RowSums(
                        backend,
                        fine ? convected.symmetric : sums.matrix().blank(),
                        sums.inverse().size(),
                        fine ? levels.free : null,
                        levels.precision,
                        sums.halo);
            }
            splittings.add(new ShiftedRows(backend, sums, skew, order, fields, cycle.symmetric(), levels.precision));
        }
        levels.descents.forEach(
                down -> restrictions.add(down.restriction().original().withWidth(Shift.width(order))));
    }

    /** r -= ±K x for the fine level's skew part, in the cycle's precision. */
    public void subtractSkew(Vector x, Vector r) {
        requireNonNull(splittings.get(0).skew).subtract(x, r);
    }

    /** The rows of the shift, for the caller to fill. */
    public Vector shift() {
        return splittings.get(0).shift;
    }

    /**
     * Follows a change of the shift or the matrix. A coarse shift is the Galerkin product, lumped onto its diagonal.
     */
    public void update(Backend.Blend blend) {
        for (int l = 1; l < splittings.size(); l++) {
            ShiftedRows above = splittings.get(l - 1);
            ShiftedRows below = splittings.get(l);
            restrictions.get(l - 1).apply(above.shift, below.shift);
            if (above.skew != null && below.skew != null) {
                levels.coarsen(l, above.plain.matrix(), below.plain.matrix());
                levels.coarsen(l, above.skew.matrix.original(), below.skew.matrix.original());
            }
        }
        for (ShiftedRows rows : splittings) {
            if (rows.skew != null) {
                backend.upwind(rows.plain.matrix(), rows.skew.matrix.original(), UPWIND);
                rows.skew.matrix.refresh();
                rows.plain.update();
            }
        }
        take(blend);
    }

    /** Another blend of the same shift. */
    public void take(Backend.Blend blend) {
        splittings.forEach(rows -> rows.update(blend));
        if (levels.plain.coarseInverse() != null) {
            invert(splittings.get(splittings.size() - 1), blend);
        }
    }

    private void invert(ShiftedRows last, Backend.Blend blend) {
        Shift shift = new Shift(order, last.shift.read(), blend);
        Csr matrix = levels.coarsest(last.plain.matrix());
        double[] skew = last.skew == null
                ? new double[matrix.entries()]
                : last.skew.matrix.original().values().read();
        if (levels.lastHalo.isShared()) {
            sharedInverse = sharedInverse == null
                    ? new SharedPairs(backend.team(), levels.lastHalo, order, fields, last.skew != null)
                    : sharedInverse;
            sharedInverse.update(shift, matrix, skew);
            coarseInverse = sharedInverse;
            return;
        }
        Csr inverse = levels.host.run(() -> DenseInverse.of(shift.addedTo(matrix, skew, fields)));
        denseInverse = denseInverse == null ? levels.shipped(inverse, 1) : denseInverse;
        denseInverse.original().upload(inverse.values());
        denseInverse.refresh();
        coarseInverse = levels.product(denseInverse);
    }

    @Override
    public void apply(Vector b, Vector x) {
        levels.apply(cycle, new Multigrid.Operators(splittings, coarseInverse), 0, b, x);
    }
}
