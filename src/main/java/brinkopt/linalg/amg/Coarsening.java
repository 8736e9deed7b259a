package brinkopt.linalg.amg;

import brinkopt.runtime.IntList;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Incidence;
import brinkopt.sparse.RowBuilder;
import brinkopt.sparse.RowSum;
import java.util.Arrays;

/**
 * Classical algebraic coarsening: the first pass of Ruge and Stüben picks the coarse points, and the extended+i formula
 * of De Sterck, Falgout, Nolting and Yang interpolates from them. A row reaches to distance two only through a
 * neighbour with which it shares no coarse point, which keeps coarse levels sparse. It needs only the matrix, so any
 * mesh will do.
 */
final class Coarsening {
    /** Ruge and Stüben's threshold: an entry is strong from this share of the row's most negative one. */
    private static final double STRONG = 0.25;

    /** A row whose sum is above this share of its diagonal is left to the smoother, as in BoomerAMG. */
    private static final double DOMINANT = 0.9;

    /** Interpolation is cut to this many weights a row, as De Sterck et al. advise, to keep coarse levels sparse. */
    private static final int MOST_WEIGHTS = 4;

    /** For the same reason a weight below this share of the largest is dropped. */
    private static final double SMALL_WEIGHT = 0.1;

    private static final int GRAIN = 2048;
    private static final int FINE = -1;
    private static final int UNDECIDED = -2;

    private final Csr a;

    /** Point i depends strongly on the columns of the entries of its row that are below limits[i]. */
    private final double[] limits;

    /** Those columns, from the start of row i to strongEnds[i]. */
    private final int[] strong;

    private final int[] strongEnds;

    /** A coarse point's column in the interpolation, or one of the two constants. */
    private final int[] columns;

    private Coarsening(Csr a) {
        this.a = a;
        limits = new double[a.rows()];
        strong = new int[a.entries()];
        strongEnds = new int[a.rows()];
        columns = new int[a.rows()];
        Parallel.ranges(a.rows(), GRAIN, this::findStrongEntries);
    }

    /** The interpolation from a coarser level. It has no columns if no point depends on another. */
    static Csr interpolation(Csr a) {
        Coarsening coarsening = new Coarsening(a);
        return RowBuilder.build(a.rows(), coarsening.split(), () -> coarsening.new Interpolator());
    }

    private void findStrongEntries(int from, int to) {
        for (int i = from; i < to; i++) {
            double[] values = a.values();
            int first = a.starts()[i];
            int end = a.starts()[i + 1];
            double least = 0;
            double sum = 0;
            double diagonal = 0;
            for (int k = first; k < end; k++) {
                least = values[k] < least ? values[k] : least;
                sum += values[k];
                diagonal = a.indices()[k] == i ? values[k] : diagonal;
            }
            limits[i] = sum > DOMINANT * diagonal ? Double.NEGATIVE_INFINITY : STRONG * least;
            int next = first;
            for (int k = first; k < end; k++) {
                strong[next] = a.indices()[k];
                next += values[k] < limits[i] ? 1 : 0;
            }
            strongEnds[i] = next;
        }
    }

    /** For each point those that depend strongly on it. */
    private Incidence dependants() {
        int[] starts = new int[a.rows() + 1];
        for (int i = 0; i < a.rows(); i++) {
            countDependant(i, starts);
        }
        Csr.accumulate(starts);
        int[] next = starts.clone();
        int[] points = new int[starts[a.rows()]];
        for (int i = 0; i < a.rows(); i++) {
            storeDependant(i, next, points);
        }
        return new Incidence(starts, points);
    }

    private void countDependant(int i, int[] starts) {
        for (int k = a.starts()[i]; k < strongEnds[i]; k++) {
            starts[strong[k] + 1]++;
        }
    }

    private void storeDependant(int i, int[] next, int[] points) {
        for (int k = a.starts()[i]; k < strongEnds[i]; k++) {
            points[next[strong[k]]++] = i;
        }
    }

    /** Makes the point that most others need a coarse one, and those fine, until none is left. Returns the count. */
    private int split() {
        Incidence dependants = dependants();
        Buckets needed = new Buckets(a.rows());
        Arrays.fill(columns, FINE);
        for (int i = a.rows() - 1; i >= 0; i--) {
            if (strongEnds[i] > a.starts()[i]) {
                columns[i] = UNDECIDED;
                needed.add(i, dependants.end(i) - dependants.start(i));
            }
        }
        for (int i = needed.highest(); i >= 0; i = needed.highest()) {
            makeCoarse(i, dependants, needed);
        }
        int count = 0;
        for (int i = 0; i < columns.length; i++) {
            columns[i] = columns[i] == FINE ? FINE : count++;
        }
        return count;
    }

    private void makeCoarse(int i, Incidence dependants, Buckets needed) {
        columns[i] = 0;
        needed.remove(i);
        changeNeeds(i, -1, needed);
        for (int k = dependants.start(i); k < dependants.end(i); k++) {
            int j = dependants.places()[k];
            if (columns[j] == UNDECIDED) {
                columns[j] = FINE;
                needed.remove(j);
                changeNeeds(j, 1, needed);
            }
        }
    }

    private void changeNeeds(int i, int change, Buckets needed) {
        for (int k = a.starts()[i]; k < strongEnds[i]; k++) {
            int j = strong[k];
            if (columns[j] == UNDECIDED) {
                needed.change(j, change);
            }
        }
    }

    /** The weights of one row at a time. */
    private final class Interpolator implements RowBuilder.Rows {
        /** The coarse points at distance one or two, from which the row interpolates. */
        private final IntList sources = new IntList();

        /** The places of a neighbour's negative entries at the sources. */
        private final IntList shared = new IntList();

        private final int[] sourceOfRow = new int[a.rows()];
        private final double[] weights = new double[a.rows()];

        @Override
        public void fill(int i, RowSum row) {
            if (columns[i] != FINE) {
                row.add(columns[i], 1);
                return;
            }
            sources.clear();
            addCoarseNeighbours(i, i);
            for (int k = a.starts()[i]; k < strongEnds[i]; k++) {
                if (columns[strong[k]] == FINE && !dependsOnSource(strong[k], i)) {
                    addCoarseNeighbours(strong[k], i);
                }
            }
            double diagonal = 0;
            for (int k = a.starts()[i]; k < a.starts()[i + 1]; k++) {
                int j = a.indices()[k];
                if (sourceOfRow[j] == i + 1) {
                    weights[j] += a.values()[k];
                } else {
                    diagonal += a.values()[k] < limits[i] ? distribute(i, j, a.values()[k]) : a.values()[k];
                }
            }
            if (diagonal > 0) {
                addLargest(-1 / diagonal, row);
            }
        }

        private boolean dependsOnSource(int point, int i) {
            for (int k = a.starts()[point]; k < strongEnds[point]; k++) {
                if (sourceOfRow[strong[k]] == i + 1) {
                    return true;
                }
            }
            return false;
        }

        private void addCoarseNeighbours(int point, int i) {
            for (int k = a.starts()[point]; k < strongEnds[point]; k++) {
                int j = strong[k];
                if (columns[j] != FINE && sourceOfRow[j] != i + 1) {
                    sourceOfRow[j] = i + 1;
                    weights[j] = 0;
                    sources.add(j);
                }
            }
        }

        /** Shares the entry of a fine neighbour among the sources and i, as that neighbour's row does. Returns i's. */
        private double distribute(int i, int neighbour, double entry) {
            int[] indices = a.indices();
            double[] values = a.values();
            double own = 0;
            double total = 0;
            shared.clear();
            for (int k = a.starts()[neighbour], end = a.starts()[neighbour + 1]; k < end; k++) {
                if (sourceOfRow[indices[k]] == i + 1 && values[k] < 0) {
                    shared.add(k);
                    total += values[k];
                } else if (indices[k] == i && values[k] < 0) {
                    own = values[k];
                }
            }
            total += own;
            if (total == 0) {
                return entry;
            }
            double share = entry / total;
            for (int k = 0; k < shared.size(); k++) {
                weights[indices[shared.get(k)]] += share * values[shared.get(k)];
            }
            return share * own;
        }

        /** Keeps the largest positive weights, scaled so that the row's sum stays. */
        private void addLargest(double factor, RowSum row) {
            double total = 0;
            for (int k = 0; k < sources.size(); k++) {
                total += weights[sources.get(k)];
            }
            double kept = 0;
            int count = 0;
            for (; count < Math.min(MOST_WEIGHTS, sources.size()); count++) {
                for (int k = count + 1; k < sources.size(); k++) {
                    int best = sources.get(count);
                    if (weights[sources.get(k)] < weights[best]) {
                        sources.set(count, sources.get(k));
                        sources.set(k, best);
                    }
                }
                if (!(weights[sources.get(count)] < SMALL_WEIGHT * weights[sources.get(0)])) {
                    break;
                }
                kept += weights[sources.get(count)];
            }
            for (int k = 0; k < count; k++) {
                row.add(columns[sources.get(k)], factor * weights[sources.get(k)] * total / kept);
            }
        }
    }
}
