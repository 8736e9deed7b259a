package brinkopt.fem.kernels;

import brinkopt.fem.CellLoop;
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
 * One thread's part of the {@link SmoothData}. Where cells are so small that those are polynomials
 * on them, a shorter rule than the space's gives the same integrals. Several cells stand side by side in each array,
 * so that the points and the moments are products of dense matrices.
 */
final class SmoothMoments implements Parallel.Range {
    /** The most cells of a chunk. Its last tiles are not full, so it should have many. */
    static final int GRAIN = CellLoop.LARGEST_BLOCK;

    private static final int CELLS = Kernels.TILE_ROWS;
    private static final int PANEL = Kernels.TILE_COLUMNS;

    private final FlowSpace space;
    private final SmoothData data;
    private final CellFields fields;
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
    SmoothMoments(SmoothData data, CellFields fields, double[] radii) {
        this.data = data;
        this.fields = fields;
        space = data.space();
        this.radii = radii;
        simplex = new Simplex(space.mesh());
        d = space.dimension();
        frames = new double[d][(d + 1) * CELLS];
        means = new double[2 * d + (fields.hasPrior() ? 1 : 0)][padded(space.nodesPerCell() + 1) * CELLS];
        rules = new Rule[space.discretization().quadratureDegree() / 2 + 1];
    }

    private static int padded(int columns) {
        return Parallel.chunks(columns, PANEL) * PANEL;
    }

    @Override
    public void run(int from, int to) {
        for (int cell = from; cell < to; cell++) {
            if (!data.isKnown(cell)) {
                // No point of a simplex is further than this from its centroid.
                int degree = degreeFor(simplex.moveTo(cell).diameter() * d / (d + 1));
                Rule rule = rules[degree / 2];
                if (rule == null) {
                    Tabulation least = Tabulation.of(space.element(), d, degree);
                    rule = new Rule(least.rule().size() < space.basis().rule().size() ? least : space.basis());
                    rules[degree / 2] = rule;
                }
                rule.add(cell);
            }
        }
        for (Rule rule : rules) {
            if (rule != null && rule.waiting > 0) {
                rule.integrate();
            }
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

    /** A rule's two tables, negated and in the panels that {@link Kernels#subtractTile} takes. */
    private final class Rule {
        private final int size;
        /** By point, one and the other barycentric coordinates. */
        private final double[] mapping;
        /** By node, the weights times its basis function, and last the weights. */
        private final double[] weighting;

        private final double[][] points;
        private final double[][] values;
        private final double[] weights;
        private final Field.Sampler sampler;

        /** Cells wait until they fill a tile. */
        private final int[] cells = new int[CELLS];

        private int waiting;

        Rule(Tabulation basis) {
            Quadrature rule = basis.rule();
            int n = space.nodesPerCell();
            size = rule.size();
            weights = rule.weights();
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
            sampler = fields.loadsAndPrior(size * CELLS);
        }

        private static int inPanels(int column, int row, int depth) {
            return (column / PANEL * depth + row) * PANEL + column % PANEL;
        }

        void add(int cell) {
            cells[waiting++] = cell;
            if (waiting == CELLS) {
                integrate();
            }
        }

        /** Spare places repeat the last cell. */
        void integrate() {
            for (int k = 0; k < CELLS; k++) {
                simplex.moveTo(cells[Math.min(k, waiting - 1)]);
                storeFrame(k);
            }
            for (int axis = 0; axis < d; axis++) {
                multiply(frames[axis], mapping, d + 1, points[axis]);
            }
            sampler.sample(points, size * CELLS, values);
            for (int row = 0; row < means.length; row++) {
                multiply(values[row], weighting, size, means[row]);
            }
            for (int k = 0; k < waiting; k++) {
                store(k);
                if (data.isKept()) {
                    storeVariances(k);
                }
            }
            waiting = 0;
        }

        private void store(int place) {
            int n = space.nodesPerCell();
            int first = data.place(cells[place]);
            for (int row = 0; row < 2 * d; row++) {
                spread(means[row], place, n, data.values(), first + data.slot(row));
            }
            data.values()[data.priorPlace(cells[place])] = fields.hasPrior() ? means[2 * d][n * CELLS + place] : 0;
        }

        private void spread(double[] byNode, int place, int n, double[] slots, int at) {
            for (int i = 0, width = 2 * d; i < n; i++) {
                slots[at + width * i] = byNode[i * CELLS + place];
            }
        }

        private void storeVariances(int place) {
            int n = space.nodesPerCell();
            for (int row = 0; row < 2 * d; row++) {
                data.values()[data.place(cells[place]) + 2 * d * n + data.slot(row)] =
                        variance(values[row], means[row][n * CELLS + place], place);
            }
        }

        private double variance(double[] row, double mean, int place) {
            double sum = 0;
            for (int q = 0; q < size; q++) {
                sum += weights[q] * (row[q * CELLS + place] - mean) * (row[q * CELLS + place] - mean);
            }
            return sum;
        }

        private static void multiply(double[] byCell, double[] table, int depth, double[] product) {
            Arrays.fill(product, 0);
            for (int column = 0; column * CELLS < product.length; column += PANEL) {
                Kernels.FASTEST.subtractTile(byCell, 0, table, column * depth, depth, product, column * CELLS, CELLS);
            }
        }
    }
}
