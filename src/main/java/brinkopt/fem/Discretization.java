package brinkopt.fem;

/**
 * The choices that turn a problem into a finite one.
 *
 * @param quadratureDegree of the rule for data and kinks
 * @param stabilized whether a flow with inertia is stabilised where the cells do not resolve it
 */
public record Discretization(Scheme scheme, Element element, int quadratureDegree, boolean stabilized) {
    public static int defaultDegree(int dimension) {
        return dimension == 2 ? 19 : 12;
    }
}
