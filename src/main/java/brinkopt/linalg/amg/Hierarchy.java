package brinkopt.linalg.amg;

import brinkopt.linalg.Halo;
import brinkopt.sparse.Csr;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Galerkin levels on the host. Interpolation l goes from level l + 1 to level l, and its restriction back. A coarse
 * matrix may be a pattern alone.
 */
public record Hierarchy(List<Csr> matrices, List<Csr> interpolations, List<Csr> restrictions) {
    /**
     * Up to here a dense inverse is cheaper than another level, even if each Newton step inverts six times the rows.
     */
    static final int COARSEST_SIZE = 33;

    /** A level that keeps more than this share of the points costs nearly as much as the one above, and is not made. */
    private static final double LEAST_COARSENING = 0.8;

    /** Coarsens algebraically, after a first step that the caller may give. */
    public static Hierarchy coarsen(Csr fine, @Nullable Csr firstInterpolation) {
        Hierarchy levels =
                top(fine, firstInterpolation != null && firstInterpolation.columns() > 0 ? firstInterpolation : null);
        while (levels.coarsest().rows() > COARSEST_SIZE && (firstInterpolation == null || levels.depth() > 1)) {
            Csr interpolation = Coarsening.interpolation(levels.coarsest());
            if (interpolation.columns() == 0 || interpolation.columns() > LEAST_COARSENING * interpolation.rows()) {
                break;
            }
            levels.add(interpolation);
        }
        return levels;
    }

    /** The same where one process has all rows, and else only the top. */
    public static Hierarchy coarsen(Csr fine, @Nullable Csr firstInterpolation, Halo halo) {
        return halo.isShared() ? top(fine, firstInterpolation) : coarsen(fine, firstInterpolation);
    }

    /** Only the step that the caller may give. A team's multigrid takes over below it. */
    private static Hierarchy top(Csr fine, @Nullable Csr firstInterpolation) {
        Hierarchy levels = new Hierarchy(new ArrayList<>(List.of(fine)), new ArrayList<>(), new ArrayList<>());
        if (firstInterpolation != null) {
            levels.add(firstInterpolation);
        }
        return levels;
    }

    /** The same levels below a fine matrix that has more zeros in its pattern. */
    public Hierarchy onPatternOf(Csr fine) {
        return new Hierarchy(Transfers.joined(fine, matrices.subList(1, depth())), interpolations, restrictions);
    }

    public Transfers transfers() {
        return new Transfers(
                interpolations,
                restrictions,
                matrices.stream().skip(1).map(Csr::pattern).toList());
    }

    int depth() {
        return matrices.size();
    }

    Csr coarsest() {
        return matrices.get(depth() - 1);
    }

    private void add(Csr interpolation) {
        Csr restriction = interpolation.transpose();
        restrictions.add(restriction);
        matrices.add(restriction.times(coarsest(), interpolation));
        interpolations.add(interpolation);
    }
}
