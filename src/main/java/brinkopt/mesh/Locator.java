package brinkopt.mesh;

import brinkopt.sparse.Kernels;
import org.jspecify.annotations.Nullable;

/** Finds the cell that holds a point. */
public final class Locator {
    /** Points this far outside a cell, in barycentric coordinates, count as on its boundary. */
    private static final double SLACK = 1e-9;

    /** A walk of more cells than this takes longer than the tree. */
    private static final int LONGEST_WALK = 8;

    private final int dimension;
    private final double[] coordinates;
    private final int[] corners;
    private final BoxTree tree;
    private final double squaredReach;

    /** Where cells conform, a search first walks from the last cell towards its point. */
    private final @Nullable Mesh conforming;

    /** The cells need not conform. */
    public Locator(int dimension, double[] coordinates, int[] corners) {
        this(dimension, coordinates, corners, null);
    }

    private Locator(int dimension, double[] coordinates, int[] corners, @Nullable Mesh conforming) {
        this.conforming = conforming;
        this.dimension = dimension;
        this.coordinates = coordinates;
        this.corners = corners;
        tree = new BoxTree(dimension, coordinates, corners, dimension + 1);
        squaredReach = Math.pow(SLACK * Box.around(dimension, coordinates).longestSide(), 2);
    }

    public Locator(Mesh mesh) {
        this(mesh.dimension(), mesh.coordinates(), mesh.corners(), mesh);
    }

    /** One thread's search, which tries the cell of the point before first. */
    public final class Search {
        private final Simplex simplex = new Simplex(dimension, coordinates, corners);
        private final double[] barycentric = new double[dimension + 1];
        private int cell = -1;

        /** The cell, or -1 if the point is outside. */
        public int find(double[] point) {
            if (cell < 0 || !(holds(point) || walksTo(point))) {
                cell = -1;
                tree.search(point, squaredReach, candidate -> {
                    simplex.moveTo(candidate);
                    cell = holds(point) ? candidate : -1;
                    return cell < 0 ? squaredReach : -1;
                });
            }
            return cell;
        }

        /** The cell that holds a point or, for one outside, one near it. Searches before it do not count. */
        public int nearest(double[] point) {
            forget();
            if (find(point) < 0) {
                double[] least = {Double.POSITIVE_INFINITY};
                tree.search(point, least[0], candidate -> {
                    double[] offset = simplex.moveTo(candidate).centroid();
                    Kernels.PLAIN.axpy(-1, point, 0, offset, 0, dimension);
                    double squared = Kernels.PLAIN.dot(offset, 0, offset, 0, dimension);
                    cell = squared < least[0] ? candidate : cell;
                    least[0] = Math.min(least[0], squared);
                    return least[0];
                });
            }
            int found = cell;
            forget();
            return found;
        }

        /** Makes the next search independent of those before it, which matters for a point on a facet. */
        public void forget() {
            cell = -1;
        }

        /** Of the last point found. */
        public double[] barycentric() {
            return barycentric;
        }

        /** Each step crosses the facet that the point is farthest beyond. */
        private boolean walksTo(double[] point) {
            for (int steps = 0; conforming != null && steps < LONGEST_WALK; steps++) {
                int corner = 0;
                for (int k = 1; k <= dimension; k++) {
                    corner = barycentric[k] < barycentric[corner] ? k : corner;
                }
                cell = conforming.neighbour(cell, corner);
                if (cell < 0 || barycentric[corner] < -LONGEST_WALK) {
                    return false;
                }
                simplex.moveTo(cell);
                if (holds(point)) {
                    return true;
                }
            }
            return false;
        }

        private boolean holds(double[] point) {
            simplex.locate(point, barycentric);
            for (double weight : barycentric) {
                if (!(weight >= -SLACK)) {
                    return false;
                }
            }
            return true;
        }
    }
}
