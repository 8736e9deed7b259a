package brinkopt.adapt;

import brinkopt.mesh.Bisection;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Refined;
import brinkopt.mesh.Subdivision;

/** How the mesh is refined, and when that ends: after so many steps, at this estimator or at this size. */
public record Refinement(
        Strategy strategy,
        Estimator estimator,
        Marking marking,
        double theta,
        int steps,
        double tolerance,
        long maxNdof) {
    public static final Refinement NONE =
            new Refinement(Strategy.ADAPTIVE, Estimator.STANDARD, Marking.MAXIMUM, 0.5, 0, 0, Long.MAX_VALUE);

    /** An adaptive step adds about a tenth of the cells. */
    private static final double USUAL_GROWTH = 1.1;

    /** By marking and bisection, or by halving every edge. */
    public enum Strategy {
        ADAPTIVE,
        UNIFORM
    }

    Refined refine(Mesh mesh, double[] indicators) {
        return strategy == Strategy.UNIFORM
                ? Subdivision.uniform(mesh)
                : Bisection.refine(mesh, marking.mark(indicators, theta));
    }

    public boolean endsAt(Figures figures) {
        return isLast(figures.get(Column.STEP), figures.get(Column.NDOF))
                || (tolerance > 0 && figures.get(Column.ESTIMATOR) <= tolerance);
    }

    /** Whether a mesh is known to be the last before it is solved on. */
    boolean isLast(double step, double ndof) {
        return step >= steps || ndof >= (double) maxNdof;
    }

    /** By how much the meshes are likely to grow yet, in a loop that is to end at a size. For any other it is one. */
    double growthAfter(int step, long ndof) {
        return tolerance > 0 || maxNdof == NONE.maxNdof
                ? 1
                : Math.max(1, Math.min((double) maxNdof / ndof, Math.pow(USUAL_GROWTH, steps - step)));
    }
}
