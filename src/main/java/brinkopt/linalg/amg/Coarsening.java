package brinkopt.linalg.amg;

import brinkopt.runtime.IntList;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;

/**
 * Classical algebraic coarsening: the first pass of Ruge and Stüben picks the coarse points, and the extended+i formula
 * of De Sterck, Falgout, Nolting and Yang interpolates from them. It needs only the matrix, so any mesh will do.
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

    private static final int FINE = -1;
    private static final int UNDECIDED = -2;

    private final Csr a;
    /** Row i holds the entries on which point i depends strongly. */
    private final Csr strong;
    /** A coarse point's column in the interpolation, or one of the two constants. */
    private final int[] columns;

    private Coarsening(Csr a) {
        this.a = a;
        this.strong = RowBuilder.build(a.rows(), a.rows(), this::addStrongEntries);
        this.columns = new int[a.rows()];
    }

    /** The interpolation from a coarser level. It has no columns if no point depends on another. */
    static Csr interpolation(Csr a) {
        Coarsening coarsening = new Coarsening(a);
        return RowBuilder.build(a.rows(), coarsening.split(), () -> coarsening.new Interpolator());
    }

    private void addStrongEntries(int i, RowBuilder row) {
        double least = 0;
        double sum = 0;
        for (int k = a.starts()[i]; k < a.starts()[i + 1]; k++) {
            least = Math.min(least, a.values()[k]);
            sum += a.values()[k];
        }
        if (sum > DOMINANT * a.get(i, i)) {
            return;
        }
        for (int k = a.starts()[i]; k < a.starts()[i + 1]; k++) {
            if (a.values()[k] < STRONG * least) {
                row.add(a.indices()[k], a.values()[k]);
            }
        }
    }

    /** Makes the point that most others need a coarse one, and those fine, until none is left. Returns the count. */
    private int split() {
        Csr dependants = strong.transpose();
        Buckets needed = new Buckets(a.rows());
        Arrays.fill(columns, FINE);
        for (int i = a.rows() - 1; i >= 0; i--) {
            if (strong.starts()[i + 1] > strong.starts()[i]) {
                columns[i] = UNDECIDED;
                needed.add(i, dependants.starts()[i + 1] - dependants.starts()[i]);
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

    private void makeCoarse(int i, Csr dependants, Buckets needed) {
        columns[i] = 0;
        needed.remove(i);
        changeNeeds(i, -1, needed);
        for (int k = dependants.starts()[i]; k < dependants.starts()[i + 1]; k++) {
            int j = dependants.indices()[k];
            if (columns[j] == UNDECIDED) {
                columns[j] = FINE;
                needed.remove(j);
                changeNeeds(j, 1, needed);
            }
        }
    }

    private void changeNeeds(int i, int change, Buckets needed) {
        for (int k = strong.starts()[i]; k < strong.starts()[i + 1]; k++) {
            int j = strong.indices()[k];
            if (columns[j] == UNDECIDED) {
                needed.change(j, change);
            }
        }
    }

    /** The weights of one row at a time. */
    private final class Interpolator implements RowBuilder.Rows {
        /** The coarse points at distance one or two, from which the row interpolates. */
        private final IntList sources = new IntList();

        private final int[] sourceOfRow = new int[a.rows()];
        private final double[] weights = new double[a.rows()];

        @Override
        public void fill(int i, RowBuilder row) {
            if (columns[i] != FINE) {
                row.add(columns[i], 1);
                return;
            }
            sources.clear();
            addCoarseNeighbours(i, i);
            for (int k = strong.starts()[i]; k < strong.starts()[i + 1]; k++) {
                if (columns[strong.indices()[k]] == FINE) {
                    addCoarseNeighbours(strong.indices()[k], i);
                }
            }
            double diagonal = 0;
            for (int k = a.starts()[i]; k < a.starts()[i + 1]; k++) {
                int j = a.indices()[k];
                if (sourceOfRow[j] == i + 1) {
                    weights[j] += a.values()[k];
                } else {
                    diagonal += strong.find(i, j) >= 0 ? distribute(i, j, a.values()[k]) : a.values()[k];
                }
            }
            if (diagonal > 0) {
                addLargest(-1 / diagonal, row);
            }
        }

        private void addCoarseNeighbours(int point, int i) {
            for (int k = strong.starts()[point]; k < strong.starts()[point + 1]; k++) {
                int j = strong.indices()[k];
                if (columns[j] != FINE && sourceOfRow[j] != i + 1) {
                    sourceOfRow[j] = i + 1;
                    weights[j] = 0;
                    sources.add(j);
                }
            }
        }

        /** Shares the entry of a fine neighbour among the sources and i, as that neighbour's row does. Returns i's. */
        private double distribute(int i, int neighbour, double entry) {
            double own = 0;
            double total = 0;
            for (int k = a.starts()[neighbour]; k < a.starts()[neighbour + 1]; k++) {
                int j = a.indices()[k];
                own += j == i ? Math.min(a.values()[k], 0) : 0;
                total += j == i || sourceOfRow[j] == i + 1 ? Math.min(a.values()[k], 0) : 0;
            }
            if (total == 0) {
                return entry;
            }
            for (int k = a.starts()[neighbour]; k < a.starts()[neighbour + 1]; k++) {
                if (sourceOfRow[a.indices()[k]] == i + 1) {
                    weights[a.indices()[k]] += entry * Math.min(a.values()[k], 0) / total;
                }
            }
            return entry * own / total;
        }

        /** Keeps the largest positive weights, scaled so that the row's sum stays. */
        private void addLargest(double factor, RowBuilder row) {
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
