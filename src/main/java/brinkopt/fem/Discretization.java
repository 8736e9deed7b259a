package brinkopt.fem;

import brinkopt.mesh.Mesh;

/**
 * The choices that turn a problem into a finite one.
 *
 * @param quadratureDegree of the rule for data and kinks
 * @param stabilized whether a flow with inertia is stabilised where the cells do not resolve it
 */
public record Discretization(Scheme scheme, Element element, int quadratureDegree, boolean stabilized) {
    /** On fewer cells a collapsed rule is quick enough, and its further points move a cost by more than 1e-6. */
    private static final int MANY_CELLS = 8000;

    public static int defaultDegree(int dimension) {
        return dimension == 2 ? 19 : 12;
    }

    /**
     * The rule for data and kinks. A semidiscrete control is stored at the points of the collapsed one, so that scheme
     * always takes it.
     */
    Quadrature rule(Mesh whole) {
        boolean shorter = scheme == Scheme.FULLY_DISCRETE
                && whole.dimension() == 3
                && quadratureDegree == SymmetricRule.DEGREE
                && whole.cellCount() >= MANY_CELLS;
        return shorter ? SymmetricRule.RULE : Quadrature.of(whole.dimension(), quadratureDegree);
    }
}
