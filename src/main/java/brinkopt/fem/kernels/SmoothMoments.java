package brinkopt.fem.kernels;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.fem.Tabulation;
import brinkopt.formula.Field;
import brinkopt.mesh.Simplex;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One thread's part of the {@link CellMoments} of smooth formulas. Where cells are so small that those are polynomials
 * on them, a shorter rule than the space's gives the same integrals. Several cells stand side by side in each array,
 * so that the points and the moments are products of dense matrices.
 */
final class SmoothMoments implements Parallel.Range {
    private static final int CELLS = Kernels.TILE_ROWS;
    private static final int PANEL = Kernels.TILE_COLUMNS;

    private final FlowSpace space;
    private final CellMoments moments;
    private final double[] radii;
    private final Simplex simplex;
    private final int d;
    /** By axis, each cell's first corner and its edges from there. */
    private final double[][] frames;
    /** For each row of the load and for the prior, the means of φi g by node and cell, and last that of g. */
    private final double[][] means;
    /** By their points in each direction, less one. They are made when a cell needs them. */
    private final @Nullable Rule[] rules;

    /** The radii are the fields' {@link CellFields#polynomialRadii}. */
    SmoothMoments(FlowSpace space, CellMoments moments, double[] radii) {
        this.space = space;
        this.moments = moments;
        this.radii = radii;
        simplex = new Simplex(space.mesh());
        d = space.dimension();
        frames = new double[d][(d + 1) * CELLS];
        means = new double[2 * d + (moments.prior() == null ? 0 : 1)][padded(space.nodesPerCell() + 1) * CELLS];
        rules = new Rule[space.discretization().quadratureDegree() / 2 + 1];
    }

    private static int padded(int columns) {
        return Parallel.chunks(columns, PANEL) * PANEL;
    }

    @Override
    public void run(int from, int to) {
        for (int first = from; first < to; first += CELLS) {
            add(first, Math.min(CELLS, to - first));
        }
    }

    /** Spare places repeat the last cell. */
    private void add(int first, int count) {
        double diameter = 0;
        for (int k = 0; k < CELLS; k++) {
            diameter = Math.max(
                    diameter, simplex.moveTo(first + Math.min(k, count - 1)).diameter());
            storeFrame(k);
        }
        // No point of a simplex is further than this from its centroid.
        int degree = degreeFor(diameter * d / (d + 1));
        Rule rule = rules[degree / 2];
        if (rule == null) {
            rule = new Rule(Tabulation.of(space.element(), d, degree));
            rules[degree / 2] = rule;
        }
        rule.integrate();
        for (int k = 0; k < count; k++) {
            store(first + k, k);
        }
    }

    private void storeFrame(int place) {
        for (int axis = 0; axis < d; axis++) {
            frames[axis][place] = simplex.coordinate(0, axis);
            for (int k = 1; k <= d; k++) {
                frames[axis][k * CELLS + place] = simplex.coordinate(k, axis) - simplex.coordinate(0, axis);
            }
        }
    }

    /** The least degree of a rule that integrates the data times a basis function, up to that of the space's. */
    private int degreeFor(double radius) {
        int full = space.discretization().quadratureDegree();
        for (int n = 0; n < radii.length; n++) {
            if (radius <= radii[n]) {
                return Math.min(full, n + space.element().degree(d));
            }
        }
        return full;
    }

    private void store(int cell, int place) {
        int label = space.mesh().cellLabel(cell);
        boolean observed = moments.fields().observed.admits(label);
        for (int row = 0; row < (observed ? 2 * d : d); row++) {
            moments.addLoad(space, cell, row, means[row], place, CELLS);
        }
        int points = space.basis().rule().size();
        moments.observed()[cell] = observed ? points : 0;
        moments.controlled()[cell] = moments.fields().controlled.admits(label) ? points : 0;
        double[] prior = moments.prior();
        if (prior != null) {
            prior[cell] = means[2 * d][space.nodesPerCell() * CELLS + place];
        }
    }

    /** A rule's two tables, negated and in the panels that {@link Kernels#subtractTile} takes. */
    private final class Rule {
        private final int size;
        /** By point, one and the other barycentric coordinates. */
        private final double[] mapping;
        /** By node, the weights times its basis function, and last the weights. */
        private final double[] weighting;

        private final double[][] points;
        private final double[][] values;
        private final Field.Sampler sampler;

        Rule(Tabulation basis) {
            Quadrature rule = basis.rule();
            int n = space.nodesPerCell();
            size = rule.size();
            mapping = new double[padded(size) * (d + 1)];
            weighting = new double[padded(n + 1) * size];
            for (int q = 0; q < size; q++) {
                for (int k = 0; k <= d; k++) {
                    mapping[inPanels(q, k, d + 1)] = k == 0 ? -1 : -rule.barycentric()[k][q];
                }
                for (int i = 0; i <= n; i++) {
                    weighting[inPanels(i, q, size)] = -rule.weights()[q] * (i < n ? basis.values(i)[q] : 1);
                }
            }
            points = new double[d][padded(size) * CELLS];
            values = new double[2 * d + 1][size * CELLS];
            sampler = moments.fields().loadsAndPrior(size * CELLS);
        }

        private static int inPanels(int column, int row, int depth) {
            return (column / PANEL * depth + row) * PANEL + column % PANEL;
        }

        void integrate() {
            for (int axis = 0; axis < d; axis++) {
                multiply(frames[axis], mapping, d + 1, points[axis]);
            }
            sampler.sample(points, size * CELLS, values);
            for (int row = 0; row < means.length; row++) {
                multiply(values[row], weighting, size, means[row]);
            }
        }

        private static void multiply(double[] byCell, double[] table, int depth, double[] product) {
            Arrays.fill(product, 0);
            for (int column = 0; column * CELLS < product.length; column += PANEL) {
                Kernels.FASTEST.subtractTile(byCell, 0, table, column * depth, depth, product, column * CELLS, CELLS);
            }
        }
    }
}
