package brinkopt.fem;

import brinkopt.mesh.Locator;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Refined;
import brinkopt.mesh.Simplex;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Incidence;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.RowBuilder;
import brinkopt.sparse.RowWriter;
import brinkopt.sparse.Slice;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Maps between spaces: from P1 into the velocity element, and from a mesh to a finer one. */
public final class Transfer {

    /** Weights are of order one, and those below this are zero but for rounding. */
    private static final double ROUNDING = 1e-12;

    /** A barycentric coordinate below this is zero. Those of a tiny cell have far more than the usual rounding. */
    private static final double ON_FACET = 1e-4;

    private Transfer() {}

    /**
     * The embedding of the P1 functions that vanish at fixed nodes. Its columns are the free vertices
     * or, where processes share them, all.
     */
    public static Csr linearEmbedding(FlowSpace space) {
        return linearEmbedding(space, space::isFixed);
    }

    /** The same for the functions that vanish at these nodes. */
    public static Csr linearEmbedding(FlowSpace space, IntPredicate fixed) {
        Mesh mesh = space.mesh();
        int d = mesh.dimension();
        int n = space.nodesPerCell();
        int[] columns = numbers(space, fixed);
        double[][] interpolation = space.element().interpolation(d);
        double[][] weights = new double[n][d + 1];
        for (int k = 0; k < n * n; k++) {
            Kernels.PLAIN.axpy(
                    interpolation[k / n][k % n], space.element().position(k % n, d), 0, weights[k / n], 0, d + 1);
        }
        int[] places = placeOfEachNode(space);
        return RowWriter.build(space.nodeCount(), columns[mesh.vertexCount()], (node, row) -> {
            int cell = places[node] / n;
            double[] ofNode = weights[places[node] - cell * n];
            for (int k = 0; k <= d; k++) {
                if (Math.abs(ofNode[k]) > ROUNDING && columns[mesh.vertex(cell, k)] >= 0) {
                    row.put(columns[mesh.vertex(cell, k)], ofNode[k]);
                }
            }
        });
    }

    /** The column of each vertex in that embedding or -1, and last the count. */
    private static int[] numbers(FlowSpace space, IntPredicate fixed) {
        int[] columns = new int[space.mesh().vertexCount() + 1];
        int count = 0;
        for (int vertex = 0; vertex < columns.length - 1; vertex++) {
            columns[vertex] = fixed.test(space.nodeAtVertex(vertex)) ? -1 : count;
            count += columns[vertex] >= 0 || space.halos().vertices().isShared() ? 1 : 0;
        }
        columns[columns.length - 1] = count;
        return columns;
    }

    /** The part of a matrix or a pattern that lies between the free vertices of two spaces. */
    public static Csr betweenFreeVertices(FlowSpace ofRows, Csr matrix, FlowSpace ofColumns) {
        int[] rows = numbers(ofRows, ofRows::isFixed);
        int[] columns = numbers(ofColumns, ofColumns::isFixed);
        boolean valued = matrix.values().length > 0;
        Csr part = new Csr(
                rows[matrix.rows()],
                columns[matrix.columns()],
                new int[rows[matrix.rows()] + 1],
                new int[matrix.entries()],
                new double[matrix.values().length]);
        for (int vertex = 0, count = 0; vertex < matrix.rows(); vertex++) {
            if (rows[vertex] >= 0) {
                for (int k = matrix.starts()[vertex]; k < matrix.starts()[vertex + 1]; k++) {
                    part.indices()[count] = columns[matrix.indices()[k]];
                    if (valued) {
                        part.values()[count] = matrix.values()[k];
                    }
                    count += part.indices()[count] >= 0 ? 1 : 0;
                }
                part.starts()[rows[vertex] + 1] = count;
            }
        }
        return part;
    }

    /** The embedding of a mesh's P1 functions in those of a refinement, whose cells have these parents. */
    public static Csr linear(Mesh coarse, Mesh fine, int[] parents) {
        int size = fine.dimension() + 1;
        Incidence corners = fine.cornersAtVertex();
        return RowBuilder.build(fine.vertexCount(), coarse.vertexCount(), () -> {
            Simplex parent = new Simplex(coarse);
            double[] at = new double[size];
            return (vertex, row) -> {
                int place = corners.places()[corners.start(vertex)];
                int cell = place / size;
                if (Refined.isOnlyChild(parents, cell)) {
                    row.add(coarse.vertex(parents[cell], place % size), 1);
                    return;
                }
                parent.moveTo(parents[cell]).locate(fine.point(vertex), at);
                for (int k = 0; k < size; k++) {
                    if (at[k] > ON_FACET) {
                        row.add(coarse.vertex(parents[cell], k), at[k]);
                    }
                }
            };
        });
    }

    /** For each node the vertices that it lies at or between, as the pattern of a matrix. */
    public static Csr ends(FlowSpace space) {
        int n = space.nodesPerCell();
        int[] places = placeOfEachNode(space);
        double[][] positions = IntStream.range(0, n)
                .mapToObj(i -> space.element().position(i, space.dimension()))
                .toArray(double[][]::new);
        return RowWriter.build(space.nodeCount(), space.mesh().vertexCount(), (node, row) -> {
            double[] at = positions[places[node] % n];
            for (int k = 0; k < at.length; k++) {
                if (at[k] > 0) {
                    row.put(space.mesh().vertex(places[node] / n, k), at[k]);
                }
            }
        });
    }

    /** For each node one place c n + i at which a cell has it. */
    public static int[] placeOfEachNode(FlowSpace space) {
        int[] places = new int[space.nodeCount()];
        int[] cellNodes = space.cellNodes();
        for (int place = 0; place < cellNodes.length; place++) {
            places[cellNodes[place]] = place;
        }
        return places;
    }

    /** The interpolant of a coarse state and adjoint on a refined mesh. */
    public static double[] flow(FlowSpace coarse, double[] x, FlowSpace fine, int[] parents) {
        return flow(coarse, x, fine, parents, true);
    }

    /** The same for any mesh of about the same domain. A cell takes the polynomial that holds at its centroid. */
    public static double[] between(FlowSpace coarse, double[] x, FlowSpace fine) {
        return flow(coarse, x, fine, nearest(coarse.mesh(), fine), false);
    }

    /** For each cell of a space, the cell of a mesh that holds its centroid or lies near that. */
    public static int[] nearest(Mesh coarse, FlowSpace fine) {
        Locator locator = new Locator(coarse);
        int[] parents = new int[fine.mesh().cellCount()];
        fine.cells().each(() -> {
            Locator.Search search = locator.new Search();
            Simplex simplex = new Simplex(fine.mesh());
            return cell -> parents[cell] = search.nearest(simplex.moveTo(cell).centroid());
        });
        return parents;
    }

    private static double[] flow(FlowSpace coarse, double[] x, FlowSpace fine, int[] parents, boolean nested) {
        int d = fine.dimension();
        int n = fine.nodesPerCell();
        int width = fine.width();
        double[][] positions = IntStream.range(0, n)
                .mapToObj(i -> fine.element().position(i, d))
                .toArray(double[][]::new);
        double[][] interpolation = fine.element().interpolation(d);
        int[] owners = placeOfEachNode(fine);
        double[] result = new double[fine.size()];

        fine.cells().each(() -> {
            CellFlow parent = new CellFlow(coarse, Slice.of(x));
            Simplex child = new Simplex(fine.mesh());
            double[] point = new double[d];
            double[] at = new double[d + 1];
            return cell -> {
                if (nested && Refined.isOnlyChild(parents, cell)) {
                    copy(coarse, x, parents[cell], fine, result, cell, owners);
                    return;
                }
                parent.moveTo(parents[cell]);
                child.moveTo(cell);
                for (int k = 0; k < n * n; k++) {
                    int node = fine.node(cell, k / n);
                    double weight = interpolation[k / n][k % n];
                    if (weight == 0 || owners[node] != cell * n + k / n) {
                        continue;
                    }
                    for (int axis = 0; axis < d; axis++) {
                        point[axis] = child.position(positions[k % n], axis);
                    }
                    parent.simplex().locate(point, at);
                    for (int slot = 0; slot < width; slot++) {
                        result[node * width + slot] += weight * parent.velocityAt(at, slot);
                    }
                    for (int field = 0; k / n <= d && field < 2; field++) {
                        result[fine.pressureIndex(fine.mesh().vertex(cell, k / n), field)] =
                                parent.pressureAt(at, field);
                    }
                }
            };
        });
        return result;
    }

    /** For a cell that is its parent, with the corners in the same order. */
    private static void copy(
            FlowSpace coarse, double[] x, int parent, FlowSpace fine, double[] result, int cell, int[] owners) {
        int width = fine.width();
        for (int i = 0, n = fine.nodesPerCell(); i < n; i++) {
            int node = fine.node(cell, i);
            if (owners[node] == cell * n + i) {
                System.arraycopy(x, coarse.node(parent, i) * width, result, node * width, width);
                if (i <= fine.dimension()) {
                    int from = coarse.pressureIndex(coarse.mesh().vertex(parent, i), 0);
                    System.arraycopy(
                            x, from, result, fine.pressureIndex(fine.mesh().vertex(cell, i), 0), 2);
                }
            }
        }
    }
}
