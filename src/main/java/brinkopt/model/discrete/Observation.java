package brinkopt.model.discrete;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.fem.Region;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.Subdomain;
import brinkopt.linalg.Halo;
import brinkopt.mesh.Box;
import brinkopt.mesh.Locator;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Turns;
import brinkopt.model.statement.Measured;
import brinkopt.model.statement.Problem;
import brinkopt.model.statistics.Rows;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * What an instrument sees of the flows on one mesh: the velocity at each of its positions, or the mean over a box
 * around it. Where a box reaches through a wall, the flow is zero. Beyond any other boundary it is unknown, and the
 * mean is over the part inside.
 */
public final class Observation {
    /** By dimension, of the Gauss rule along each side of a box. More points change a fit by far less than noise. */
    private static final int[] DEGREE = {7, 5};

    /** Far more than the locator allows a point outside a cell. */
    private static final double SLACK = 1e-6;

    private final FlowSpace space;
    private final Locator locator;
    private final double[] positions;
    private final int d;

    /** A vessel's mesh ends where its voxels do, so none reaches beyond an open end. */
    private final boolean coversVoxels;

    /** A box's points, from its middle, and their weights. */
    private final double[][] offsets;

    private final double[] weights;

    /** The labels of the boundary facets that are no walls. */
    private final BitSet passable = new BitSet();

    /** The boxes have these sides along x, y and z, or are points if there are none. */
    public Observation(Problem problem, FlowSpace space, double[] positions, double[] sides) {
        this(problem, space, positions, sides, Turns.identity(space.dimension()));
    }

    private Observation(Problem problem, FlowSpace space, double[] positions, double[] sides, double[][] axes) {
        this.space = space;
        this.positions = positions;
        d = space.dimension();
        locator = new Locator(space.mesh());
        coversVoxels = problem.lumen() != null;
        Quadrature line = Quadrature.of(1, sides.length == 0 ? 0 : DEGREE[d - 2]);
        offsets = new double[(int) Math.pow(line.size(), d)][d];
        weights = new double[offsets.length];
        Arrays.fill(weights, 1);
        for (int q = 0; q < offsets.length; q++) {
            for (int axis = 0, rest = q; axis < sides.length; axis++, rest /= line.size()) {
                offsets[q][axis] = sides[axis] * (line.barycentric()[1][rest % line.size()] - 0.5);
                weights[q] *= line.weights()[rest % line.size()];
            }
            Turns.toWorld(axes, offsets[q]);
        }
        problem.flow().boundary().stream()
                .filter(condition -> !condition.isWall())
                .forEach(condition -> passable.or(condition.labels()));
    }

    public static Observation of(Problem problem, FlowSpace space, Rows rows, Measured.Kind kind) {
        return new Observation(
                problem,
                space,
                rows.positions(),
                kind == Measured.Kind.VOXELS ? rows.spacing() : new double[0],
                rows.grid().axes());
    }

    /**
     * O, from the nodes to some rows, on the cells that get another number than a negative one. A row outside the
     * domain, or with its middle outside the region, is empty.
     */
    private Csr matrix(Region region, int[] rows, FlowSpace own, IntUnaryOperator cells) {
        return RowBuilder.build(rows.length, own.nodeCount(), () -> {
            Voxel voxel = new Voxel(region);
            return (k, entries) -> voxel.over(rows[k], (ofWhole, weight, basis) -> {
                int cell = cells.applyAsInt(ofWhole);
                for (int i = 0; cell >= 0 && i < basis.length; i++) {
                    entries.add(own.node(cell, i), weight * basis[i]);
                }
            });
        });
    }

    /**
     * What one process has of the observation.
     *
     * @param rows those that reach into its cells, and the first, so that there is one
     * @param matrix O on all its cells
     * @param summand O on the cells that it owns. The processes' products add up to O y
     * @param mass the sum over the rows of the mean of φi φj, times a row's weighted volume. For points that is V Oᵀ O
     */
    record Local(int[] rows, Halo halo, Csr matrix, Csr summand, Csr mass) {}

    Local on(Region region, StokesMatrices stokes, IntToDoubleFunction volume) {
        FlowSpace own = stokes.space();
        Subdomain part = own.subdomain();
        IntUnaryOperator cells = cell -> part == null ? cell : part.cell(cell);
        Csr mass = stokes.pattern().newMatrix();
        int n = space.nodesPerCell();
        double[] local = new double[n * n];
        Voxel voxel = new Voxel(region);
        Box box = Box.around(own.mesh());
        BitSet reached = new BitSet();
        BitSet owned = new BitSet();
        reached.set(0);
        IntStream near = IntStream.range(0, positions.length / d).filter(row -> row == 0 || isNear(row, box));
        near.forEach(row -> {
            int home = voxel.over(row, (ofWhole, weight, basis) -> {
                int cell = cells.applyAsInt(ofWhole);
                if (cell >= 0) {
                    reached.set(row);
                    Arrays.setAll(local, k -> basis[k / n] * basis[k % n]);
                    stokes.pattern().add(cell, volume.applyAsDouble(row) * weight, local, mass.values());
                }
            });
            owned.set(row, part == null || part.owns(Math.max(home, 0)));
        });
        int[] rows = reached.stream().toArray();
        Csr matrix = matrix(region, rows, own, cells);
        Halo halo = own.halos().team().halo(positions.length / d, rows, k -> owned.get(rows[k]));
        Csr summand = part == null ? matrix : matrix(region, rows, own, cell -> part.owns(cell) ? part.cell(cell) : -1);
        return new Local(rows, halo, matrix, summand, mass);
    }

    private boolean isNear(int row, Box box) {
        return IntStream.range(0, d).allMatch(axis -> {
            double outside = Math.max(
                    box.lower()[axis] - positions[row * d + axis], positions[row * d + axis] - box.upper()[axis]);
            return outside <= Math.sqrt(Turns.along(offsets[0], offsets[0], 0)) + SLACK * box.longestSide();
        });
    }

    /** What each row sees of a flow, or NaN. */
    public double[] velocities(Region region, double[] flow) {
        Csr matrix = matrix(region, IntStream.range(0, positions.length / d).toArray(), space, cell -> cell);
        double[] seen = new double[positions.length];
        for (int k = 0; k < seen.length; k++) {
            seen[k] = matrix.starts()[k / d + 1] > matrix.starts()[k / d] ? 0 : Double.NaN;
            for (int at = matrix.starts()[k / d]; at < matrix.starts()[k / d + 1]; at++) {
                seen[k] += matrix.values()[at] * flow[2 * (matrix.indices()[at] * d + k % d)];
            }
        }
        return seen;
    }

    private interface AtPoint {
        void accept(int cell, double weight, double[] basis);
    }

    /** One thread's walk over the points of a box. */
    private final class Voxel {
        private final Locator.Search search = locator.new Search();
        private final Region.Indicator observed;
        private final int[] cells = new int[weights.length];
        private final double[][] basis = new double[weights.length][space.nodesPerCell()];
        private final double[] point = new double[d];
        private final double[][] middle = new double[d][1];
        private final double[] inRegion = new double[1];

        Voxel(Region region) {
            observed = region.indicator(1);
        }

        /** Returns a cell near the row's middle, or -1 if it has no point in the domain. */
        int over(int row, AtPoint action) {
            search.forget();
            double inside = 0;
            int any = -1;
            for (int q = 0; q < cells.length; q++) {
                for (int axis = 0; axis < d; axis++) {
                    middle[axis][0] = positions[row * d + axis];
                    point[axis] = middle[axis][0] + offsets[q][axis];
                }
                cells[q] = search.find(point);
                for (int i = 0; cells[q] >= 0 && i < basis[q].length; i++) {
                    basis[q][i] = space.element().value(i, search.barycentric());
                }
                inside += cells[q] >= 0 ? weights[q] : 0;
                any = cells[q] >= 0 && (any < 0 || 2 * q <= cells.length) ? cells[q] : any;
            }
            if (any < 0) {
                return any;
            }
            observed.sample(space.mesh().cellLabel(any), middle, inRegion);
            double whole = !coversVoxels && Arrays.stream(cells).anyMatch(this::liesAtOpening) ? inside : 1;
            for (int q = 0; inRegion[0] != 0 && q < cells.length; q++) {
                if (cells[q] >= 0) {
                    action.accept(cells[q], weights[q] / whole, basis[q]);
                }
            }
            return any;
        }

        private boolean liesAtOpening(int cell) {
            Mesh mesh = space.mesh();
            for (int corner = 0; cell >= 0 && corner <= d; corner++) {
                if (mesh.neighbour(cell, corner) < 0 && passable.get(mesh.facetLabel(cell, corner))) {
                    return true;
                }
            }
            return false;
        }
    }
}
