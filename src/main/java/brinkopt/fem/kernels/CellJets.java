package brinkopt.fem.kernels;

import brinkopt.fem.Element;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.Tabulation;
import brinkopt.mesh.Simplex;
import brinkopt.sparse.Slice;

/**
 * From a field's coefficients on a cell to its {@link Jet} at a point of the stabilisation's rule, and the transpose of
 * that. The coefficients are three for each node, and then the pressures at the corners. Each thread has its own.
 */
final class CellJets {
    final Quadrature rule;

    /** M, three by three, and the mean of its eigenvalues. */
    final double[] metric = new double[9];

    double kappa;

    private final FlowSpace space;
    private final double viscosity;
    private final Tabulation basis;
    private final Simplex simplex;
    private final int d;
    private final int n;
    private final double[] corners = new double[12];

    /** At the present point, for each node: φ, its three derivatives, and -νΔφ. */
    private final double[] shapes;

    /** 1/r about an axis, and else zero. */
    private double curvature;

    CellJets(StokesMatrices stokes) {
        space = stokes.space();
        viscosity = stokes.viscosity();
        d = space.dimension();
        n = space.nodesPerCell();
        rule = Quadrature.nearCorners(d);
        basis = Tabulation.at(space.element(), d, rule);
        simplex = new Simplex(space.mesh());
        shapes = new double[5 * n];
    }

    /** M is this times Σ ∇λ ∇λᵀ, which is 2/h² on a regular cell of side h. */
    static double metricScale(Element element) {
        return element.stepsOnEdge() * element.stepsOnEdge() / 2.0;
    }

    int size() {
        return 3 * n + d + 1;
    }

    void moveTo(int cell) {
        simplex.moveTo(cell);
        for (int k = 0; k <= d; k++) {
            corners[3 * k] = simplex.gradient(k, 0);
            corners[3 * k + 1] = simplex.gradient(k, 1);
            corners[3 * k + 2] = d == 3 ? simplex.gradient(k, 2) : 0;
        }
    }

    /** Finds the metric of the present cell. */
    void measure() {
        double scale = metricScale(space.element());
        for (int a = 0; a < 3; a++) {
            for (int b = 0; b < 3; b++) {
                metric[3 * a + b] = scale
                        * (corners[a] * corners[b]
                                + corners[3 + a] * corners[3 + b]
                                + corners[6 + a] * corners[6 + b]
                                + corners[9 + a] * corners[9 + b]);
            }
        }
        kappa = (metric[0] + metric[4] + metric[8]) / d;
    }

    /** s = y·M y at a point. */
    double speed(double[] coefficients, int q) {
        double x = 0;
        double y = 0;
        double z = 0;
        for (int i = 0; i < n; i++) {
            double value = basis.values(i)[q];
            x += value * coefficients[3 * i];
            y += value * coefficients[3 * i + 1];
            z += value * coefficients[3 * i + 2];
        }
        return x * (metric[0] * x + 2 * (metric[1] * y + metric[2] * z))
                + y * (metric[4] * y + 2 * metric[5] * z)
                + metric[8] * z * z;
    }

    void moveToPoint(int q) {
        for (int i = 0, k = 0; i < n; i++, k += 5) {
            shapes[k] = basis.values(i)[q];
            shapes[k + 1] = 0;
            shapes[k + 2] = 0;
            shapes[k + 3] = 0;
            shapes[k + 4] = 0;
        }
        for (Tabulation.Term term : basis.derivatives()) {
            double value = term.values()[q];
            int k = 5 * term.node();
            int a = 3 * term.a();
            shapes[k + 1] += value * corners[a];
            shapes[k + 2] += value * corners[a + 1];
            shapes[k + 3] += value * corners[a + 2];
        }
        for (Tabulation.Term term : basis.secondDerivatives()) {
            double factor = term.a() == term.b() ? viscosity : 2 * viscosity;
            shapes[5 * term.node() + 4] -=
                    factor * term.values()[q] * Jet.dot(corners, 3 * term.a(), corners, 3 * term.b());
        }
        if (space.isAxisymmetric()) {
            double[][] at = rule.barycentric();
            curvature = 1
                    / (at[0][q] * simplex.coordinate(0, 1)
                            + at[1][q] * simplex.coordinate(1, 1)
                            + at[2][q] * simplex.coordinate(2, 1));
            for (int k = 0; k < shapes.length; k += 5) {
                shapes[k + 4] -= viscosity * curvature * shapes[k + 2];
            }
        }
    }

    void interpolate(double[] coefficients, double[] jet) {
        for (int a = 0; a < d; a++) {
            double value = 0;
            double x = 0;
            double y = 0;
            double z = 0;
            double stokes = 0;
            for (int k = 0, i = a; k < shapes.length; k += 5, i += 3) {
                double c = coefficients[i];
                value += c * shapes[k];
                x += c * shapes[k + 1];
                y += c * shapes[k + 2];
                z += c * shapes[k + 3];
                stokes += c * shapes[k + 4];
            }
            for (int k = 0; k <= d; k++) {
                stokes += coefficients[3 * n + k] * corners[3 * k + a];
            }
            jet[Jet.VALUE + a] = value;
            jet[Jet.GRADIENT + 3 * a] = x;
            jet[Jet.GRADIENT + 3 * a + 1] = y;
            jet[Jet.GRADIENT + 3 * a + 2] = z;
            jet[Jet.STOKES + a] = stokes;
        }
        double widening = curvature * jet[Jet.VALUE + FlowSpace.RADIAL];
        jet[Jet.STOKES + FlowSpace.RADIAL] += viscosity * curvature * widening;
        jet[Jet.DIVERGENCE] = jet[Jet.GRADIENT] + jet[Jet.GRADIENT + 4] + jet[Jet.GRADIENT + 8] + widening;
    }

    /** Adds a multiple of a linear form, as its factors of the coefficients. */
    void test(double weight, double[] form, double[] sums) {
        double divergence = weight * form[Jet.DIVERGENCE];
        for (int a = 0; a < d; a++) {
            double stokes = weight * form[Jet.STOKES + a];
            double widening = a == FlowSpace.RADIAL ? curvature * (divergence + viscosity * curvature * stokes) : 0;
            double value = weight * form[Jet.VALUE + a] + widening;
            double x = weight * form[Jet.GRADIENT + 3 * a] + (a == 0 ? divergence : 0);
            double y = weight * form[Jet.GRADIENT + 3 * a + 1] + (a == 1 ? divergence : 0);
            double z = weight * form[Jet.GRADIENT + 3 * a + 2] + (a == 2 ? divergence : 0);
            for (int k = 0, i = a; k < shapes.length; k += 5, i += 3) {
                sums[i] += value * shapes[k]
                        + x * shapes[k + 1]
                        + y * shapes[k + 2]
                        + z * shapes[k + 3]
                        + stokes * shapes[k + 4];
            }
            for (int k = 0; k <= d; k++) {
                sums[3 * n + k] += stokes * corners[3 * k + a];
            }
        }
    }

    /** Where a coefficient of a field stands in a flow of so many fields, or -1 for a third component in 2D. */
    int place(int cell, int k, int field, int fields) {
        if (k >= 3 * n) {
            return (d * space.nodeCount() + space.mesh().vertex(cell, k - 3 * n)) * fields + field;
        }
        return k % 3 < d ? (d * space.node(cell, k / 3) + k % 3) * fields + field : -1;
    }

    void gather(int cell, Slice x, int field, int fields, double[] coefficients) {
        double[] data = x.data();
        for (int i = 0; i < n; i++) {
            int at = x.offset() + d * fields * space.node(cell, i) + field;
            coefficients[3 * i] = data[at];
            coefficients[3 * i + 1] = data[at + fields];
            coefficients[3 * i + 2] = d == 3 ? data[at + 2 * fields] : 0;
        }
        for (int k = 3 * n; k < coefficients.length; k++) {
            coefficients[k] = data[x.offset() + place(cell, k, field, fields)];
        }
    }

    /** Adds to the rows of a field, but for those of fixed nodes. */
    void scatter(int cell, double[] sums, int field, int fields, Slice y) {
        double[] data = y.data();
        for (int i = 0; i < n; i++) {
            int node = space.node(cell, i);
            int at = y.offset() + d * fields * node + field;
            for (int c = 0, end = space.isFixed(node) ? 0 : d; c < end; c++, at += fields) {
                data[at] += sums[3 * i + c];
            }
        }
        for (int k = 3 * n; k < sums.length; k++) {
            data[y.offset() + place(cell, k, field, fields)] += sums[k];
        }
    }
}
