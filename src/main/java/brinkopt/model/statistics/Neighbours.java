package brinkopt.model.statistics;

import brinkopt.mesh.Nearest;
import brinkopt.runtime.Memory;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Finds the rows near a row: on an even grid by their indices, and else in a tree. */
public abstract class Neighbours {
    /** On a grid, no row is a neighbour beyond so many steps along an axis. */
    private static final int REACH = 3;

    /** A grid with steps that differ by more than this factor is a set of lines, along which the nearest rows lie. */
    private static final double FLATTEST = 4;

    /** A table of a grid's nodes may have so many for each row. A tree takes more memory than that. */
    private static final int SPARSEST = 12;

    /** The test that every row passes. */
    static final IntPredicate ANY = row -> true;

    /** One thread's search. */
    @FunctionalInterface
    public interface Finder {
        /** Fills an array with the nearest other rows that pass a test, and returns how many it has found. */
        int find(int row, IntPredicate test, int[] found);
    }

    public static Neighbours of(Rows rows) {
        DoubleSummaryStatistics steps =
                Arrays.stream(rows.spacing()).filter(step -> step > 0).summaryStatistics();
        double nodes = IntStream.range(0, rows.spacing().length)
                .mapToDouble(rows.grid()::size)
                .reduce(1, (a, b) -> a * b);
        return steps.getCount() > 1
                        && steps.getMax() <= FLATTEST * steps.getMin()
                        && nodes <= (double) SPARSEST * rows.count()
                ? new OnGrid(rows)
                : new Scattered(rows);
    }

    public abstract Finder search();

    /** The rows that touch a voxel. */
    public static int[] ring(int dimension) {
        return new int[dimension == 2 ? 8 : 26];
    }

    private static final class OnGrid extends Neighbours {
        private final int[] nodeOfRow;

        /** With a margin of empty nodes, so that no step leaves it. */
        private final int[] rowAtNode;

        /** From a node to those around it, the nearest first. */
        private final int[] steps;

        OnGrid(Rows rows) {
            EvenGrid grid = rows.grid();
            int d = rows.dimension();
            int[] strides = new int[d + 1];
            strides[0] = 1;
            int[] margins = IntStream.range(0, d)
                    .map(axis -> Math.min(REACH, grid.size(axis) - 1))
                    .toArray();
            Map<Integer, Double> squares = new TreeMap<>(Map.of(0, 0.0));
            for (int axis = 0; axis < d; axis++) {
                strides[axis + 1] = Memory.arrayLength((long) strides[axis] * (grid.size(axis) + 2 * margins[axis]));
                for (Map.Entry<Integer, Double> inner : Map.copyOf(squares).entrySet()) {
                    for (int k = -margins[axis]; k <= margins[axis]; k++) {
                        squares.put(
                                inner.getKey() + k * strides[axis],
                                inner.getValue() + Math.pow(k * grid.spacing()[axis], 2));
                    }
                }
            }
            steps = squares.entrySet().stream()
                    .sorted(Map.Entry.comparingByValue())
                    .skip(1)
                    .mapToInt(Map.Entry::getKey)
                    .toArray();
            nodeOfRow = new int[rows.count()];
            rowAtNode = new int[strides[d]];
            Arrays.fill(rowAtNode, -1);
            for (int row = 0; row < nodeOfRow.length; row++) {
                for (int axis = 0; axis < d; axis++) {
                    nodeOfRow[row] += strides[axis] * (margins[axis] + grid.index(axis, rows.positions(), row * d));
                }
                rowAtNode[nodeOfRow[row]] = row;
            }
        }

        @Override
        public Finder search() {
            return (row, test, found) -> {
                int count = 0;
                boolean any = test.equals(ANY);
                for (int k = 0, node = nodeOfRow[row]; k < steps.length && count < found.length; k++) {
                    int other = rowAtNode[node + steps[k]];
                    if (other >= 0 && (any || test.test(other))) {
                        found[count++] = other;
                    }
                }
                return count;
            };
        }
    }

    private static final class Scattered extends Neighbours {
        private final Rows rows;
        private final Nearest tree;

        Scattered(Rows rows) {
            this.rows = rows;
            tree = new Nearest(rows.dimension(), rows.positions());
        }

        /** Of twice as many rows as are wanted, so that a test which few pass does not lead far away. */
        @Override
        public Finder search() {
            Map<Integer, Nearest.Search> searches = new HashMap<>();
            return (row, test, found) -> {
                Nearest.Search nearest =
                        searches.computeIfAbsent(found.length, count -> tree.new Search(2 * count + 1));
                nearest.find(rows.position(row));
                int count = 0;
                for (int k = 0; k < nearest.found.length && count < found.length; k++) {
                    if (nearest.found[k] != row && test.test(nearest.found[k])) {
                        found[count++] = nearest.found[k];
                    }
                }
                return count;
            };
        }
    }
}
