package brinkopt.mesh;

import java.util.Arrays;

/** The geometry of one cell at a time. Each thread moves its own over the mesh. */
public final class Simplex {
    private static final int[][] TRIANGLE_EDGES = {{0, 1}, {1, 2}, {0, 2}};
    private static final int[][] TETRAHEDRON_EDGES = {{0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}};

    private final double[] coordinates;
    private final int[] corners;
    private final int dimension;
    private final double[] points;
    private final double[] gradients;
    private double determinant;

    public Simplex(Mesh mesh) {
        this(mesh.dimension(), mesh.coordinates(), mesh.corners());
    }

    Simplex(int dimension, double[] coordinates, int[] corners) {
        this.dimension = dimension;
        this.coordinates = coordinates;
        this.corners = corners;
        this.points = new double[(dimension + 1) * dimension];
        this.gradients = new double[points.length];
    }

    /** The corners of each edge, in the order of VTK's quadratic cells. Callers must not change them. */
    public static int[][] edges(int dimension) {
        return dimension == 2 ? TRIANGLE_EDGES : TETRAHEDRON_EDGES;
    }

    public Simplex moveTo(int cell) {
        for (int k = 0; k <= dimension; k++) {
            int vertex = corners[cell * (dimension + 1) + k];
            points[k * dimension] = coordinates[vertex * dimension];
            points[k * dimension + 1] = coordinates[vertex * dimension + 1];
            // In 2D that was the last already. A loop this short would take longer.
            points[(k + 1) * dimension - 1] = coordinates[(vertex + 1) * dimension - 1];
        }
        // The gradients of the barycentric coordinates 1 to d are the rows of the inverse of the edge matrix.
        if (dimension == 2) {
            invertTriangle();
        } else {
            invertTetrahedron();
        }
        return this;
    }

    private void invertTriangle() {
        double[] p = points;
        determinant = (p[2] - p[0]) * (p[5] - p[1]) - (p[4] - p[0]) * (p[3] - p[1]);
        double inverse = 1 / determinant;
        gradients[2] = (p[5] - p[1]) * inverse;
        gradients[3] = (p[0] - p[4]) * inverse;
        gradients[4] = (p[1] - p[3]) * inverse;
        gradients[5] = (p[2] - p[0]) * inverse;
        gradients[0] = -gradients[2] - gradients[4];
        gradients[1] = -gradients[3] - gradients[5];
    }

    /** Each gradient is the cross product of the edges to the other two corners, over the determinant. */
    private void invertTetrahedron() {
        double[] p = points;
        double ax = p[3] - p[0];
        double ay = p[4] - p[1];
        double az = p[5] - p[2];
        double bx = p[6] - p[0];
        double by = p[7] - p[1];
        double bz = p[8] - p[2];
        double cx = p[9] - p[0];
        double cy = p[10] - p[1];
        double cz = p[11] - p[2];
        determinant = ax * (by * cz - bz * cy) + bx * (cy * az - cz * ay) + cx * (ay * bz - az * by);
        double inverse = 1 / determinant;
        double[] g = gradients;
        g[11] = (ax * by - ay * bx) * inverse;
        g[10] = (az * bx - ax * bz) * inverse;
        g[9] = (ay * bz - az * by) * inverse;
        g[8] = (cx * ay - cy * ax) * inverse;
        g[7] = (cz * ax - cx * az) * inverse;
        g[6] = (cy * az - cz * ay) * inverse;
        g[5] = (bx * cy - by * cx) * inverse;
        g[4] = (bz * cx - bx * cz) * inverse;
        g[3] = (by * cz - bz * cy) * inverse;
        g[2] = -g[5] - g[8] - g[11];
        g[1] = -g[4] - g[7] - g[10];
        g[0] = -g[3] - g[6] - g[9];
    }

    public double coordinate(int corner, int axis) {
        return points[corner * dimension + axis];
    }

    public double volume() {
        return Math.abs(determinant) / (dimension == 2 ? 2 : 6);
    }

    public boolean isPositivelyOriented() {
        return determinant > 0;
    }

    /** A component of the gradient of a barycentric coordinate. It points inward from the opposite facet. */
    public double gradient(int corner, int axis) {
        return gradients[corner * dimension + axis];
    }

    /** All of those, corner by corner. Callers must not change them. */
    public double[] gradients() {
        return gradients;
    }

    /** The inner product of the gradients of two barycentric coordinates. */
    public double metric(int a, int b) {
        double sum = gradient(a, 0) * gradient(b, 0) + gradient(a, 1) * gradient(b, 1);
        return dimension == 2 ? sum : sum + gradient(a, 2) * gradient(b, 2);
    }

    /** The measure of the facet opposite a corner. */
    public double facetMeasure(int corner) {
        return dimension * volume() * Math.sqrt(metric(corner, corner));
    }

    /** Its volume over that of the regular simplex with the same mean square of the edges. */
    public double quality() {
        double squares = 0;
        for (int[] edge : edges(dimension)) {
            for (int axis = 0; axis < dimension; axis++) {
                squares += Math.pow(coordinate(edge[0], axis) - coordinate(edge[1], axis), 2);
            }
        }
        double mean = squares / edges(dimension).length;
        return dimension == 2 ? 4 / Math.sqrt(3) * volume() / mean : Math.sqrt(72 / mean) * volume() / mean;
    }

    public double diameter() {
        double longest = 0;
        for (int[] edge : edges(dimension)) {
            double squared = 0;
            for (int axis = 0; axis < dimension; axis++) {
                double difference = coordinate(edge[0], axis) - coordinate(edge[1], axis);
                squared += difference * difference;
            }
            longest = Math.max(longest, squared);
        }
        return Math.sqrt(longest);
    }

    /** One coordinate of the point with these barycentric coordinates. */
    public double position(double[] barycentric, int axis) {
        double sum = 0;
        for (int k = 0; k <= dimension; k++) {
            sum += barycentric[k] * coordinate(k, axis);
        }
        return sum;
    }

    /** The outward unit normal of the facet opposite a corner. */
    public double[] normal(int corner) {
        double length = Math.sqrt(metric(corner, corner));
        double[] normal = new double[dimension];
        Arrays.setAll(normal, axis -> -gradient(corner, axis) / length);
        return normal;
    }

    public double[] position(double[] barycentric) {
        double[] point = new double[dimension];
        Arrays.setAll(point, axis -> position(barycentric, axis));
        return point;
    }

    /** The barycentric coordinates of the middle of the facet opposite a corner or, for -1, of the cell. */
    public double[] middle(int corner) {
        double[] weights = new double[dimension + 1];
        Arrays.setAll(weights, k -> corner < 0 ? 1.0 / weights.length : k == corner ? 0 : 1.0 / dimension);
        return weights;
    }

    public double[] centroid() {
        return position(middle(-1));
    }

    /** The barycentric coordinates of a point, into {@code out}. */
    public void locate(double[] point, double[] out) {
        for (int k = 0; k <= dimension; k++) {
            out[k] = k == 0 ? 1 : 0;
            for (int axis = 0; axis < dimension; axis++) {
                out[k] += gradient(k, axis) * (point[axis] - points[axis]);
            }
        }
    }
}
