package brinkopt.model.discrete;

import static java.util.Objects.requireNonNull;

import brinkopt.fem.CellFlow;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.mesh.Box;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.model.statement.Problem;
import brinkopt.model.statistics.Matern;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * A model of the misfit's Hessian by s = log u, from waves in a uniform medium. A wave k of s changes a flow y by its
 * part across k, less what the viscosity smooths: H = Σ w |y|² sin²(y, k) (u/(u + c + ν k²))² over the experiments,
 * for the weight w of their rows and the plates' drag c. It needs no solve.
 */
final class Information {
    /** Wave numbers, spaced by their logarithms, and directions. */
    private static final int WAVES = 16;

    private static final int DIRECTIONS = 12;

    /**
     * Each angle from the flow is this share of the next. Waves along a single flow hardly change it, and so matter
     * most.
     */
    private static final double GRADING = 0.55;

    /** Flows run alike if less than this share of their squares lies across their main direction. */
    private static final double PARALLEL = 0.01;

    /** H is counted in so many classes of this width in its logarithm, around one over the domain's measure. */
    private static final int CLASSES = 400;

    private static final double WIDTH = 0.2;

    private final FlowSpace space;
    private final Stokes stokes;
    private final double[] control;
    private final double[] wavenumbers = new double[WAVES];

    /** How many of the domain's own waves lie about each of those. */
    private final double[] modes = new double[WAVES];

    /** H on each cell and along each direction, for a long wave and no plates. */
    private final double[][] strengths;

    /** For each wave number, the share of the domain and of the directions in each class. */
    private final double[] shares = new double[WAVES * CLASSES];

    private final double measure;

    /** The mean share of T that lies across its main axis. */
    private double across;

    /** The share of all directions that each stands for. */
    private final double[] arcs = new double[DIRECTIONS];

    Information(Lagrangian at) {
        Model model = at.model();
        stokes = model.stokes();
        space = model.space();
        control = at.at().control().toArray();
        measure = space.whole().mesh().measure();
        strengths = new double[control.length][DIRECTIONS];
        double[][] tensors = new double[control.length][space.dimension() * space.dimension()];
        IntStream.range(0, model.experiments().size())
                .forEach(k -> add(
                        model.experiments().get(k), model.of(k, at.at().flow()).read(), tensors));
        spread(tensors);
        countModes(model.experiments().stream()
                .mapToDouble(each -> requireNonNull(
                                each.stokes().problem.given().target().measured())
                        .volume())
                .min()
                .orElseThrow());
        Simplex simplex = new Simplex(space.mesh());
        for (int cell = 0; cell < control.length; cell++) {
            double share =
                    space.halos().cells().owns(cell) ? simplex.moveTo(cell).volume() / measure : 0;
            double[] logs = Arrays.stream(strengths[cell])
                    .map(h -> Math.log(h * measure) / WIDTH + CLASSES / 2.0)
                    .toArray();
            for (int wave = 0; wave < WAVES; wave++) {
                double shift = Math.log(damping(cell, wave)) / WIDTH;
                for (int k = 0; k < DIRECTIONS; k++) {
                    // Between two classes, so that the sum is continuous.
                    double place = Math.max(0, Math.min(CLASSES - 2, logs[k] + shift));
                    shares[wave * CLASSES + (int) place] += share * arcs[k] * (1 - place % 1);
                    shares[wave * CLASSES + (int) place + 1] += share * arcs[k] * (place % 1);
                }
            }
        }
        space.halos().team().sum(shares);
        across = space.halos().team().sum(across);
    }

    /** From T = Σ w y yᵀ on each cell, over the angles from its main axis, and in space in the mean around that. */
    private void spread(double[][] tensors) {
        int d = space.dimension();
        DoubleUnaryOperator within = angle -> d == 2 ? 2 * angle / Math.PI : 1 - Math.cos(angle);
        double[] sines = new double[DIRECTIONS];
        for (int k = 0; k < DIRECTIONS; k++) {
            double upper = Math.PI / 2 * Math.pow(GRADING, k);
            double lower = k + 1 < DIRECTIONS ? GRADING * upper : 0;
            arcs[k] = within.applyAsDouble(upper) - within.applyAsDouble(lower);
            sines[k] = Math.pow(Math.sin((upper + lower) / 2), 2);
        }
        for (int cell = 0; cell < tensors.length; cell++) {
            double[] t = tensors[cell];
            double trace = t[0] + t[d + 1] + (d == 3 ? t[t.length - 1] : 0);
            // The largest eigenvalue, if the others are equal.
            double main = trace / d
                    + Math.sqrt(
                            Math.max(0, (Kernels.PLAIN.dot(t, 0, t, 0, t.length) - trace * trace / d) * (d - 1) / d));
            double rest = Math.max(0, trace - main);
            across += space.halos().cells().owns(cell) && trace > 0
                    ? space.volume(cell) * rest / trace / space.measure()
                    : 0;
            Arrays.setAll(strengths[cell], k -> rest + (main - rest / (d - 1)) * sines[k]);
        }
    }

    private void add(Experiment experiment, double[] values, double[][] tensors) {
        FlowSpace own = experiment.stokes().space;
        int d = own.dimension();
        Csr seen = experiment
                .stokes()
                .matrices
                .stiffness()
                .withValues(experiment
                        .objectives()
                        .get(0)
                        .scalarHessian()
                        .orElseThrow()
                        .values()
                        .read());
        double[] observed = seen.diagonal();
        int n = own.nodesPerCell();
        double[] whole = own.lumped(IntStream.range(0, n)
                .mapToDouble(i -> own.reference().mass()[i * n + i])
                .toArray());
        Problem.Target target = experiment.stokes().problem.given().target();
        double weight = Arrays.stream(target.weights()).average().orElseThrow()
                * (target.comparesRows() ? 1 : target.weight())
                / stokes.unit();
        double[] middle = Quadrature.of(d, 0).point(0);
        CellFlow flow = new CellFlow(own, Slice.of(values));
        for (int cell = 0; cell < control.length; cell++) {
            int here = cell;
            double density = IntStream.range(0, n)
                            .mapToDouble(i -> observed[own.node(here, i)])
                            .sum()
                    / IntStream.range(0, n)
                            .mapToDouble(i -> whole[own.node(here, i)])
                            .sum();
            flow.moveTo(cell);
            density *= weight * own.volume(cell) / flow.simplex().volume();
            double[] y = IntStream.range(0, d)
                    .mapToDouble(c -> flow.velocityAt(middle, 2 * c))
                    .toArray();
            for (int k = 0; k < d * d; k++) {
                tensors[cell][k] += density * y[k / d] * y[k % d];
            }
        }
    }

    /** By Weyl's law, from the longest wave to the shortest that the rows and the mesh both carry. */
    private void countModes(double rowVolume) {
        Mesh mesh = space.whole().mesh();
        int d = mesh.dimension();
        double boundary = Arrays.stream(mesh.boundaryFacets())
                .mapToDouble(facet -> new Simplex(mesh).moveTo(facet / (d + 1)).facetMeasure(facet % (d + 1)))
                .sum();
        double inside = measure / (d == 2 ? 4 * Math.PI : 6 * Math.PI * Math.PI);
        DoubleUnaryOperator below =
                k -> inside * Math.pow(k, d) + boundary * Math.pow(k, d - 1) / (d == 2 ? 4 * Math.PI : 16 * Math.PI);
        double least = Math.PI / 2 / Box.around(mesh).longestSide();
        double most =
                Math.max(2 * least, Math.pow(Math.min(measure / rowVolume, mesh.vertexCount()) / inside, 1.0 / d));
        double factor = Math.pow(most / least, 1.0 / WAVES);
        for (int wave = 0; wave < WAVES; wave++) {
            double lower = least * Math.pow(factor, wave);
            wavenumbers[wave] = lower * Math.sqrt(factor);
            modes[wave] = below.applyAsDouble(lower * factor) - below.applyAsDouble(lower);
        }
    }

    private double damping(int cell, int wave) {
        double ratio = control[cell]
                / (control[cell]
                        + stokes.matrices.plateDrag()
                        + stokes.matrices.viscosity() * wavenumbers[wave] * wavenumbers[wave]);
        return ratio * ratio;
    }

    double[] wavenumbers() {
        return wavenumbers.clone();
    }

    /** Whether there is one flow, or several that run alike. */
    boolean hasOneDirection() {
        return across < PARALLEL;
    }

    /** The sum over all waves of a function of k and H/R. */
    double sum(Matern prior, DoubleBinaryOperator function) {
        double sum = 0;
        for (int k = 0; k < shares.length; k++) {
            if (shares[k] > 0) {
                sum += modes[k / CLASSES]
                        * shares[k]
                        * function.applyAsDouble(
                                wavenumbers[k / CLASSES],
                                Math.exp(WIDTH * (k % CLASSES - CLASSES / 2.0))
                                        / measure
                                        / Math.pow(prior.root(wavenumbers[k / CLASSES]), 2));
            }
        }
        return sum;
    }

    /** The g with which (√R + g)² gives a cell the variance that R + H gives it. */
    double shift(Matern prior, int cell) {
        double variance = 0;
        double[] roots = Arrays.stream(wavenumbers).map(prior::root).toArray();
        for (int wave = 0; wave < WAVES; wave++) {
            double damping = damping(cell, wave);
            for (int k = 0; k < DIRECTIONS; k++) {
                variance += modes[wave] * arcs[k] / (roots[wave] * roots[wave] + damping * strengths[cell][k]);
            }
        }
        // Newton's method on the inverse root of the variance, which is concave in g and rises.
        double g = 0;
        for (double step = Double.POSITIVE_INFINITY; step > 0.01 * g; g += step) {
            double own = 0;
            double slope = 0;
            for (int wave = 0; wave < WAVES; wave++) {
                double inverse = 1 / (roots[wave] + g);
                own += modes[wave] * inverse * inverse;
                slope += modes[wave] * inverse * inverse * inverse;
            }
            step = Math.max(0, (Math.sqrt(own / variance) - 1) * own / slope);
        }
        return g;
    }
}
