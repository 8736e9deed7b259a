package brinkopt.fem.kernels;

/**
 * The integrand ℓ of the {@link StabilizationKernels} at one point, as a function of the {@link Jet}s of y and z and of
 * u. With G = ∇y and A = ∇z it is σ y·AᵀR + γ div y div z. Each thread moves its own over an array of such points.
 */
final class StabilizedPoint {
    /** Where a point's numbers stand: y's jet with R for its Stokes part, M y, u, σ and γ with two derivatives by s. */
    private static final int Y = Jet.VALUE;

    private static final int G = Jet.GRADIENT;
    private static final int R = Jet.STOKES;
    private static final int MY = Jet.SIZE;
    private static final int U = MY + 3;
    private static final int SIGMA = U + 1;
    private static final int GAMMA = SIGMA + 3;

    /** Then A and div z. */
    private static final int A = GAMMA + 3;

    private static final int DIV_Z = A + 9;
    static final int SIZE = DIV_Z + 1;

    /** The gradient of ℓ by the two jets and by u, or its derivative. */
    final double[] byState = new double[Jet.SIZE];

    final double[] byAdjoint = new double[Jet.SIZE];
    double byControl;

    private final double density;
    private final double[] p;
    private int at;

    /** A y, and the changes of that, of R and of M y. */
    private final double[] along = new double[3];

    private final double[] alongChange = new double[3];
    private final double[] residualChange = new double[3];
    private final double[] metricChange = new double[3];

    StabilizedPoint(double density, double[] points) {
        this.density = density;
        p = points;
    }

    /** Returns whether the point is stabilised. */
    boolean moveTo(int point) {
        at = point * SIZE;
        return p[at + SIGMA] != 0;
    }

    /** The s up to which a cell with this metric resolves the flow. */
    static double resolved(double density, double viscosity, double kappa) {
        double root = 2 * StabilizationKernels.RESOLVED * viscosity * kappa / density;
        return root * root;
    }

    void clear() {
        p[at + SIGMA] = 0;
    }

    /** For a point that is not resolved. The state's Stokes part has the force in it. */
    void set(double[] state, double[] adjoint, double control, double[] metric, double kappa, double resolved) {
        System.arraycopy(state, 0, p, at, Jet.SIZE);
        System.arraycopy(adjoint, Jet.GRADIENT, p, at + A, 9);
        p[at + DIV_Z] = adjoint[Jet.DIVERGENCE];
        p[at + U] = control;
        for (int a = 0; a < 3; a++) {
            p[at + R + a] += density * Jet.dot(state, G + 3 * a, state, Y) + control * state[Y + a];
            p[at + MY + a] = Jet.dot(metric, 3 * a, state, Y);
        }
        double s = Jet.dot(p, at + MY, state, Y);
        double ratio = resolved / s;
        double rest = 1 - ratio;
        double scale = 0.5 / Math.sqrt(s);
        // ξ, and s and s² times its derivatives.
        double xi = rest * rest * rest;
        double slope = 3 * rest * rest * ratio;
        double bend = 6 * rest * ratio * (ratio - rest);
        p[at + SIGMA] = scale * xi;
        p[at + SIGMA + 1] = scale * (slope - xi / 2) / s;
        p[at + SIGMA + 2] = scale * (bend - slope + 0.75 * xi) / (s * s);
        double factor = StabilizationKernels.GRAD_DIV * density / kappa;
        p[at + GAMMA] = factor * s * p[at + SIGMA];
        p[at + GAMMA + 1] = factor * (p[at + SIGMA] + s * p[at + SIGMA + 1]);
        p[at + GAMMA + 2] = factor * (2 * p[at + SIGMA + 1] + s * p[at + SIGMA + 2]);
    }

    void gradient() {
        double sigma = p[at + SIGMA];
        double bySpeed = 2 * bySpeed(1);
        for (int a = 0; a < 3; a++) {
            byState[Jet.STOKES + a] = sigma * along[a];
        }
        for (int a = 0; a < 3; a++) {
            double w = byState[Jet.STOKES + a];
            byState[Y + a] = density * Jet.dotColumn(p, at + G + a, byState, Jet.STOKES)
                    + p[at + U] * w
                    + sigma * Jet.dotColumn(p, at + A + a, p, at + R)
                    + bySpeed * p[at + MY + a];
            setRow(byState, a, density * w, 0, p);
            setRow(byAdjoint, a, sigma * p[at + R + a], 0, p);
        }
        byState[Jet.DIVERGENCE] = p[at + GAMMA] * p[at + DIV_Z];
        byAdjoint[Jet.DIVERGENCE] = p[at + GAMMA] * p[at + Jet.DIVERGENCE];
        byControl = Jet.dot(byState, Jet.STOKES, p, at + Y);
    }

    /** The first or second derivative of ℓ by s. It leaves A y. */
    private double bySpeed(int order) {
        for (int a = 0; a < 3; a++) {
            along[a] = Jet.dot(p, at + A + 3 * a, p, at + Y);
        }
        return p[at + SIGMA + order] * Jet.dot(along, 0, p, at + R)
                + p[at + GAMMA + order] * p[at + Jet.DIVERGENCE] * p[at + DIV_Z];
    }

    /** A row of a gradient becomes a multiple of y plus one of its change. */
    private void setRow(double[] jet, int a, double ofSpeed, double ofChange, double[] change) {
        jet[G + 3 * a] = ofSpeed * p[at + Y] + ofChange * change[Y];
        jet[G + 3 * a + 1] = ofSpeed * p[at + Y + 1] + ofChange * change[Y + 1];
        jet[G + 3 * a + 2] = ofSpeed * p[at + Y + 2] + ofChange * change[Y + 2];
    }

    /** The change of the gradient by the adjoint, which is all that the state's equation needs. */
    void stateDerivative(double[] state, double control) {
        double ds = 2 * Jet.dot(p, at + MY, state, Y);
        double sigma = p[at + SIGMA];
        for (int a = 0; a < 3; a++) {
            double r = p[at + R + a];
            residualChange[a] = density * (Jet.dot(state, G + 3 * a, p, at + Y) + Jet.dot(p, at + G + 3 * a, state, Y))
                    + p[at + U] * state[Y + a]
                    + control * p[at + Y + a]
                    + state[Jet.STOKES + a];
            setRow(byAdjoint, a, sigma * residualChange[a] + p[at + SIGMA + 1] * ds * r, sigma * r, state);
        }
        byAdjoint[Jet.DIVERGENCE] =
                p[at + GAMMA] * state[Jet.DIVERGENCE] + p[at + GAMMA + 1] * ds * p[at + Jet.DIVERGENCE];
    }

    /** The change of the other two, after that one. */
    void adjointDerivative(double[] state, double[] adjoint, double control, double[] metric) {
        double ds = 2 * Jet.dot(p, at + MY, state, Y);
        double sigma = p[at + SIGMA];
        double sigmaChange = p[at + SIGMA + 1] * ds;
        double bySpeed = 2 * bySpeed(1);
        for (int a = 0; a < 3; a++) {
            alongChange[a] = Jet.dot(adjoint, G + 3 * a, p, at + Y) + Jet.dot(p, at + A + 3 * a, state, Y);
            metricChange[a] = Jet.dot(metric, 3 * a, state, Y);
            byState[Jet.STOKES + a] = sigmaChange * along[a] + sigma * alongChange[a];
        }
        double momentum = Jet.dot(alongChange, 0, p, at + R) + Jet.dot(along, 0, residualChange, 0);
        double divergences = state[Jet.DIVERGENCE] * p[at + DIV_Z] + p[at + Jet.DIVERGENCE] * adjoint[Jet.DIVERGENCE];
        double bySpeedChange = 2 * (bySpeed(2) * ds + p[at + SIGMA + 1] * momentum + p[at + GAMMA + 1] * divergences);
        for (int a = 0; a < 3; a++) {
            double w = sigma * along[a];
            double dw = byState[Jet.STOKES + a];
            double convected =
                    Jet.dotColumn(p, at + G + a, byState, Jet.STOKES) + sigma * Jet.dotColumn(state, G + a, along, 0);
            double tested = Jet.dotColumn(adjoint, G + a, p, at + R) + Jet.dotColumn(p, at + A + a, residualChange, 0);
            byState[Y + a] = density * convected
                    + p[at + U] * dw
                    + control * w
                    + sigma * tested
                    + sigmaChange * Jet.dotColumn(p, at + A + a, p, at + R)
                    + bySpeedChange * p[at + MY + a]
                    + bySpeed * metricChange[a];
            setRow(byState, a, density * dw, density * w, state);
        }
        byState[Jet.DIVERGENCE] = p[at + GAMMA] * adjoint[Jet.DIVERGENCE] + p[at + GAMMA + 1] * ds * p[at + DIV_Z];
        byControl = Jet.dot(byState, Jet.STOKES, p, at + Y) + sigma * Jet.dot(along, 0, state, Y);
    }
}
