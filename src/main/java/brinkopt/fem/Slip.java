package brinkopt.fem;

import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.runtime.IntList;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.RowBuilder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The directions in which nodes on slip facets cannot move. A node takes the mean of its facets' normals, weighted by
 * their measures, so that nothing leaks through a curved part. At an edge or a corner it takes one for each face.
 *
 * @param normals orthonormal for each node, a row each, with the column d node + c for component c
 */
public record Slip(Csr normals) {
    /** Facets whose normals differ by more than 30°, the usual feature angle, belong to different faces. */
    private static final double SAME_FACE = Math.cos(Math.toRadians(30));

    /** What is left of a unit normal beside the others, if it is no new direction: less than 5°. */
    private static final double DEPENDENT = 0.08;

    static Slip of(FlowSpace space) {
        Mesh mesh = space.mesh();
        int d = mesh.dimension();
        Map<Integer, List<double[]>> faces = new TreeMap<>();
        Simplex simplex = new Simplex(mesh);
        for (int facet : mesh.boundaryFacets()) {
            int cell = facet / (d + 1);
            int corner = facet % (d + 1);
            if (space.facets().isSlip(cell, corner)) {
                simplex.moveTo(cell);
                double[] area = new double[d];
                Arrays.setAll(area, axis -> -simplex.gradient(corner, axis) * simplex.volume());
                Arrays.stream(space.nodesOnFacet(corner))
                        .map(i -> space.node(cell, i))
                        .filter(node -> !space.isFixed(node))
                        .forEach(node -> addToFace(area, faces.computeIfAbsent(node, key -> new ArrayList<>())));
            }
        }
        IntList nodes = new IntList();
        List<double[]> directions = new ArrayList<>();
        faces.forEach((node, areas) -> {
            List<double[]> own = orthonormal(areas);
            directions.addAll(own);
            own.forEach(direction -> nodes.add(node));
        });
        return new Slip(RowBuilder.build(nodes.size(), nodes.size() == 0 ? 0 : space.nodeCount() * d, (k, row) -> {
            for (int c = 0; c < d; c++) {
                row.add(nodes.get(k) * d + c, directions.get(k)[c]);
            }
        }));
    }

    private static void addToFace(double[] area, List<double[]> faces) {
        faces.stream()
                .filter(face -> dot(face, area) > SAME_FACE * Math.sqrt(dot(face, face) * dot(area, area)))
                .findFirst()
                .ifPresentOrElse(
                        face -> Kernels.PLAIN.axpy(1, area, 0, face, 0, area.length), () -> faces.add(area.clone()));
    }

    /** A basis of the directions that some vectors span, by Gram and Schmidt. */
    public static List<double[]> orthonormal(List<double[]> vectors) {
        List<double[]> basis = new ArrayList<>();
        for (double[] vector : vectors) {
            double[] rest = vector.clone();
            basis.forEach(known -> Kernels.PLAIN.axpy(-dot(known, rest), known, 0, rest, 0, rest.length));
            double length = Math.sqrt(dot(rest, rest));
            if (length > DEPENDENT * Math.sqrt(dot(vector, vector))) {
                basis.add(Arrays.stream(rest).map(entry -> entry / length).toArray());
            }
        }
        return basis;
    }

    private static double dot(double[] a, double[] b) {
        return Kernels.PLAIN.dot(a, 0, b, 0, a.length);
    }

    /** The same for some of the nodes. */
    Slip on(int[] nodes, int d) {
        if (isEmpty()) {
            return this;
        }
        Csr byColumn = normals.transpose();
        Csr here = RowBuilder.build(
                        nodes.length * d, normals.rows(), (k, row) -> row.addRow(1, byColumn, nodes[k / d] * d + k % d))
                .transpose();
        int[] rows = IntStream.range(0, here.rows())
                .filter(row -> here.starts()[row + 1] > here.starts()[row])
                .toArray();
        return new Slip(RowBuilder.build(rows.length, nodes.length * d, (k, row) -> row.addRow(1, here, rows[k])));
    }

    /** Whether no node slips, on any process. */
    public boolean isEmpty() {
        return normals.columns() == 0;
    }

    /** Takes the normal parts out of both velocities of a flow. */
    public void project(double[] x) {
        for (int row = 0; row < normals.rows(); row++) {
            for (int field = 0; field < 2; field++) {
                double normal = 0;
                for (int k = normals.starts()[row]; k < normals.starts()[row + 1]; k++) {
                    normal += normals.values()[k] * x[2 * normals.indices()[k] + field];
                }
                for (int k = normals.starts()[row]; k < normals.starts()[row + 1]; k++) {
                    x[2 * normals.indices()[k] + field] -= normal * normals.values()[k];
                }
            }
        }
    }

    /** Σ n nᵀ, on the components of the nodes. */
    public Csr projector() {
        return normals.transpose().times(normals);
    }
}
