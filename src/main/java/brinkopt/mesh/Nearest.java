package brinkopt.mesh;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Finds the nearest of many points. */
public final class Nearest {
    private final int d;
    private final double[] positions;
    private final BoxTree tree;

    public Nearest(int dimension, double[] positions) {
        d = dimension;
        this.positions = positions;
        tree = new BoxTree(
                d, positions, IntStream.range(0, positions.length / d).toArray(), 1);
    }

    /** One thread's search for so many points, or for all if there are fewer. */
    public final class Search {
        /** By rising distance: the points, and the squares of their distances. */
        public final int[] found;

        public final double[] squares;

        public Search(int count) {
            found = new int[Math.min(count, positions.length / d)];
            squares = new double[found.length];
        }

        public void find(double[] point) {
            int last = found.length - 1;
            Arrays.fill(squares, Double.POSITIVE_INFINITY);
            tree.search(point, Double.POSITIVE_INFINITY, sample -> {
                double square = 0;
                for (int axis = 0; axis < d; axis++) {
                    double difference = positions[sample * d + axis] - point[axis];
                    square += difference * difference;
                }
                for (int k = last; k >= 0 && square < squares[k]; k--) {
                    boolean shift = k > 0 && square < squares[k - 1];
                    found[k] = shift ? found[k - 1] : sample;
                    squares[k] = shift ? squares[k - 1] : square;
                }
                return Math.nextDown(squares[last]);
            });
        }
    }
}
