package brinkopt.fem.kernels;

import brinkopt.fem.CellFlow;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Interval;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.RowBuilder;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;

/**
 * The estimators' terms of Taylor-Hood's element in closed form, on one thread. A gradient is linear, so its values at
 * the corners give the jumps and the divergence. The rest of a residual is a quadratic q, so that for data g with the
 * projection Πg it has the square ‖Πg + q‖² + ‖g - Πg‖². {@link CellIntegrator} has the same by quadrature.
 */
final class QuadraticTerms {
    private final FlowSpace space;
    private final Mesh mesh;
    private final int d;
    private final int n;
    private final int width;
    private final double viscosity;
    private final double[] terms;
    private final int[][] edges;

    /** For two corners, the node on their edge. */
    private final int[][] between;

    /** Lᵀ and L⁻¹ for the mass matrix L Lᵀ. They take values at the nodes, and moments, to an orthonormal basis. */
    private final Csr ofValues;

    private final Csr ofMoments;

    /** In that basis: the constant one, and by slot the flow and the data. */
    private final double[] one;

    private final Slice values;
    private final Slice data;
    private final Slice moments;
    /** From the nodes to ν Δ on the present cell, and its result. */
    private final Csr bends;

    private final Slice forces;
    /** From the nodes to Bernstein's basis, and its result. */
    private final Csr toBernstein;

    private final Slice bernstein;
    private final double[] along;
    private final double[] against;
    private final double[] jumps;

    QuadraticTerms(FlowSpace space, double viscosity, double[] terms) {
        this.space = space;
        this.viscosity = viscosity;
        this.terms = terms;
        mesh = space.mesh();
        d = space.dimension();
        n = space.nodesPerCell();
        width = space.width();
        edges = Simplex.edges(d);
        between = new int[d + 1][d + 1];
        for (int e = 0; e < edges.length; e++) {
            between[edges[e][0]][edges[e][1]] = d + 1 + e;
            between[edges[e][1]][edges[e][0]] = d + 1 + e;
        }
        double[][] mass = new double[n][];
        Arrays.setAll(mass, i -> Arrays.copyOfRange(space.reference().mass(), i * n, (i + 1) * n));
        CholeskyDecomposition factors = new CholeskyDecomposition(MatrixUtils.createRealMatrix(mass), 1e-9, 0);
        ofValues = sparse(factors.getLT());
        ofMoments = sparse(MatrixUtils.inverse(factors.getL()));
        one = ofValues.times(DoubleStream.generate(() -> 1).limit(n).toArray());
        values = Slice.of(new double[n * width]);
        data = Slice.of(new double[n * width]);
        moments = Slice.of(new double[n * width]);
        bends = Csr.dense(1, n, new double[n]);
        forces = Slice.of(new double[width]);
        toBernstein = RowBuilder.build(n, n, (i, row) -> {
            row.add(i, i > d ? 2 : 1);
            for (int end = 0; i > d && end < 2; end++) {
                row.add(edges[i - d - 1][end], -0.5);
            }
        });
        bernstein = Slice.of(new double[n * width]);
        along = new double[d + 1];
        against = new double[d + 1];
        jumps = new double[(d + 1) * width];
    }

    private static Csr sparse(RealMatrix dense) {
        return Csr.dense(
                        dense.getRowDimension(),
                        dense.getRowDimension(),
                        Arrays.stream(dense.getData())
                                .flatMapToDouble(Arrays::stream)
                                .toArray())
                .withoutZeros();
    }

    /** Adds the derivative of each slot at a corner, in a direction along which the coordinates have these slopes. */
    private void addSlopes(double[] v, int corner, double[] slopes, int to) {
        // The slopes sum to zero, so that of λa (2 λa - 1) is -3 times the sum of the others.
        int here = corner * width;
        for (int k = 0; k <= d; k++) {
            if (k != corner) {
                int middle = between[corner][k] * width;
                int there = k * width;
                double slope = slopes[k];
                for (int slot = 0; slot < width; slot += 2) {
                    jumps[to + slot] += slope * (4 * v[middle + slot] - v[there + slot] - 3 * v[here + slot]);
                    jumps[to + slot + 1] +=
                            slope * (4 * v[middle + slot + 1] - v[there + slot + 1] - 3 * v[here + slot + 1]);
                }
            }
        }
    }

    /** Writes ‖ν [∂v/∂n]‖² of both fields on the inner facet opposite a corner. The second flow stands beyond it. */
    void jumps(int cell, int corner, CellFlow flow, CellFlow across, double[] squares) {
        Simplex simplex = flow.simplex();
        Simplex beyond = across.simplex();
        int other = mesh.neighbour(cell, corner);
        // The derivatives are along the gradient of the corner's coordinate, which is normal to the facet.
        for (int k = 0; k <= d; k++) {
            along[k] = simplex.metric(k, corner);
            against[k] = 0;
            for (int axis = 0; axis < d; axis++) {
                against[k] -= beyond.gradient(k, axis) * simplex.gradient(corner, axis);
            }
        }
        Arrays.fill(jumps, 0);
        for (int k = 0; k <= d; k++) {
            if (k != corner) {
                addSlopes(flow.coefficients().data(), k, along, k * width);
                addSlopes(across.coefficients().data(), mesh.cornerAt(other, mesh.vertex(cell, k)), against, k * width);
            }
        }
        double scale = viscosity * viscosity * simplex.volume() / (Math.sqrt(along[corner]) * (d + 1));
        for (int slot = 0; slot < width; slot++) {
            squares[slot % 2] += scale * linearSquare(slot);
        }
    }

    /** Σ f² + (Σ f)² over the corners. For m of them that is m (m + 1) times the mean square of a linear f. */
    private double linearSquare(int slot) {
        double sum = 0;
        double squares = 0;
        for (int at = slot; at < jumps.length; at += width) {
            sum += jumps[at];
            squares += jumps[at] * jumps[at];
        }
        return squares + sum * sum;
    }

    void addDivergences(int cell, CellFlow flow) {
        double[] v = flow.coefficients().data();
        Simplex simplex = flow.simplex();
        Arrays.fill(jumps, 0);
        for (int e = 0; e < edges.length; e++) {
            int a = edges[e][0];
            int b = edges[e][1];
            for (int slot = 0; slot < width; slot++) {
                double middle = 4 * v[(d + 1 + e) * width + slot];
                double first = v[a * width + slot];
                double second = v[b * width + slot];
                jumps[a * width + (slot & 1)] += simplex.gradient(b, slot >> 1) * (middle - second - 3 * first);
                jumps[b * width + (slot & 1)] += simplex.gradient(a, slot >> 1) * (middle - first - 3 * second);
            }
        }
        for (int field = 0; field < 2; field++) {
            terms[Integral.STATE_DIVERGENCE.at(cell) + field] +=
                    space.volume(cell) * linearSquare(field) / ((d + 1) * (d + 2));
        }
    }

    /** The residuals and the misfit, without inertia and for a constant u. */
    void addResiduals(int cell, CellFlow flow, SmoothData smooth, double u, double[] weights) {
        System.arraycopy(smooth.values(), smooth.place(cell), moments.data(), 0, n * width);
        Kernels.FASTEST.multiply(ofValues, 1, flow.coefficients(), null, values, 0, n);
        Kernels.FASTEST.multiply(ofMoments, 1, moments, null, data, 0, n);
        double[] v = values.data();
        double[] g = data.data();
        double[] constant = forces(flow);
        for (int c = 0; c < d; c++) {
            double ofState = constant[2 * c];
            double ofAdjoint = constant[2 * c + 1];
            double state = 0;
            double adjoint = 0;
            double misfit = 0;
            for (int i = 0, k = 2 * c; i < n; i++, k += width) {
                double first = g[k] + ofState * one[i] - u * v[k];
                double difference = v[k] - g[k + 1];
                double second = weights[c] * difference + ofAdjoint * one[i] - u * v[k + 1];
                state += first * first;
                adjoint += second * second;
                misfit += difference * difference;
            }
            double target = beyond(smooth, cell, 2 * c + 1);
            double volume = space.volume(cell);
            terms[Integral.STATE_RESIDUAL.at(cell)] += volume * (state + beyond(smooth, cell, 2 * c));
            terms[Integral.ADJOINT_RESIDUAL.at(cell)] += volume * (adjoint + weights[c] * weights[c] * target);
            terms[Integral.MISFIT.at(cell)] += volume * weights[c] * (misfit + target);
        }
    }

    /** The mean square of g - Πg, from the two variances, which are free of the mean's rounding. */
    private double beyond(SmoothData smooth, int cell, int slot) {
        double[] g = data.data();
        double mean = 0;
        for (int i = 0; i < n; i++) {
            mean += g[i * width + slot] * one[i];
        }
        double rest = smooth.values()[smooth.place(cell) + n * width + slot];
        for (int i = 0; i < n; i++) {
            rest -= (g[i * width + slot] - mean * one[i]) * (g[i * width + slot] - mean * one[i]);
        }
        return rest > 0 ? rest : 0;
    }

    /** ν Δv - ∇q by slot, which is constant on a cell. */
    private double[] forces(CellFlow flow) {
        Simplex simplex = flow.simplex();
        double[] weights = bends.values();
        Arrays.fill(weights, 0);
        for (int e = 0; e < edges.length; e++) {
            double factor = 4 * viscosity * simplex.metric(edges[e][0], edges[e][1]);
            weights[d + 1 + e] = 2 * factor;
            weights[edges[e][0]] -= factor;
            weights[edges[e][1]] -= factor;
        }
        Kernels.FASTEST.multiply(bends, 1, flow.coefficients(), null, forces, 0, 1);
        flow.subtractPressureGradients(forces.data());
        return forces.data();
    }

    /** Bounds on y·z in the cell. A quadratic lies between its extreme coefficients in Bernstein's basis. */
    Interval products(CellFlow flow) {
        Kernels.FASTEST.multiply(toBernstein, 1, flow.coefficients(), null, bernstein, 0, n);
        double[] v = bernstein.data();
        double middle = 0;
        double radius = 0;
        for (int slot = 0; slot < width; slot += 2) {
            double leastY = v[slot];
            double mostY = leastY;
            double leastZ = v[slot + 1];
            double mostZ = leastZ;
            for (int k = slot + width; k < v.length; k += width) {
                leastY = Math.min(leastY, v[k]);
                mostY = Math.max(mostY, v[k]);
                leastZ = Math.min(leastZ, v[k + 1]);
                mostZ = Math.max(mostZ, v[k + 1]);
            }
            middle += (leastY + mostY) * (leastZ + mostZ) / 4;
            radius += (Math.abs(leastY + mostY) * (mostZ - leastZ)
                            + (mostY - leastY) * (Math.abs(leastZ + mostZ) + mostZ - leastZ))
                    / 4;
        }
        return new Interval(middle - radius, middle + radius);
    }
}
