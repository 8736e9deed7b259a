package brinkopt.model.statistics;

import brinkopt.runtime.Parallel;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds rows that no noise explains. A stray agrees with fewer than two of its neighbours, which spares jumps and thin
 * jets. It also fails the normalised median test of Westerweel and Scarano, or lies far off the quadratic through the
 * sound rows around it. All distances are in standard deviations.
 */
public final class Strays {
    /** Noise alone puts one row in 100,000 so far off, and its neighbours still agree with that one. */
    private static final double CUT = 5;

    /** Rows agree within so many deviations of their difference, plus a share of what sets them apart from the rest. */
    private static final double AGREEMENT = 2.5;

    private static final double SHARE_APART = 0.3;

    /** A row beyond the cut by so many times the neighbours' own spread needs no second test. */
    private static final double SPREADS = 3;

    /** By dimension, the rows of the quadratic. */
    private static final int[] FITTED = {20, 40};

    /** Each pass peels a layer off a patch of strays. */
    private static final int MOST_PASSES = 6;

    /** A fit may be off by this share of its change from a row to the next, since it places edges only so well. */
    private static final double EDGE_ERROR = 0.1;

    /** The share of the rows that are slower than the speed by which the model's error is judged. Strays are not. */
    private static final double BULK = 0.9;

    private static final int SAMPLE = 10_000;

    private enum Standing {
        SOUND,
        SUSPECT,
        STRAY
    }

    private final Rows rows;
    private final Neighbours neighbours;
    private final int d;
    private final double[] inverses;
    private final BitSet rejected;

    private Strays(Rows rows, Neighbours neighbours, double[] deviations, double speed) {
        this.rows = rows;
        this.neighbours = neighbours;
        d = rows.dimension();
        inverses = Arrays.stream(deviations)
                .map(sigma -> 1 / (Math.hypot(sigma, Noise.MODEL_ERROR * speed) + Double.MIN_NORMAL))
                .toArray();
        rejected = (BitSet) rows.rejected().clone();
    }

    /**
     * The rows without those that their neighbours contradict. A noise that is given counts if the estimate is less.
     */
    public static Rows byNeighbours(Rows rows, Neighbours neighbours, List<Integer> components, double[] given) {
        double[] speeds = Arrays.stream(rows.sample(SAMPLE))
                .mapToDouble(row -> Kernels.PLAIN.largest(rows.velocities(), row * rows.dimension(), rows.dimension()))
                .filter(speed -> speed > 0)
                .sorted()
                .toArray();
        Rows cleaned = rows;
        // Strays raise the first estimate of the noise.
        for (int round = 0;
                round < 2
                        && speeds.length >= Noise.LEAST_ROWS
                        && (round == 0 || !cleaned.rejected().isEmpty());
                round++) {
            double[] deviations =
                    Noise.estimate(cleaned, neighbours, components).deviations();
            Arrays.setAll(deviations, c -> Math.max(deviations[c], given[c]));
            cleaned = rows.without(
                    new Strays(cleaned, neighbours, deviations, speeds[(int) (BULK * speeds.length)]).find());
        }
        return cleaned;
    }

    /** The rows whose residuals are strays among those of their neighbours. The fit is NaN where there is none. */
    public static BitSet byResiduals(Rows rows, double[] fitted, List<Integer> components, Noise noise) {
        int d = rows.dimension();
        BitSet out = (BitSet) rows.rejected().clone();
        IntStream.range(0, rows.count())
                .filter(row -> Double.isNaN(fitted[row * d]))
                .forEach(out::set);
        double[] residuals = new double[fitted.length];
        Arrays.setAll(
                residuals, k -> components.contains(k % d) && !out.get(k / d) ? rows.velocities()[k] - fitted[k] : 0);
        Neighbours neighbours = Neighbours.of(rows);
        double[] weights = new double[rows.count()];
        Parallel.ranges(weights.length, 1024, (from, to) -> {
            Neighbours.Finder search = neighbours.search();
            int[] near = new int[2 * d];
            for (int row = from; row < to; row++) {
                double change = 0;
                for (int k = 0, count = out.get(row) ? 0 : search.find(row, other -> !out.get(other), near);
                        k < count * d;
                        k++) {
                    change = Math.max(change, Math.abs(fitted[near[k / d] * d + k % d] - fitted[row * d + k % d]));
                }
                weights[row] = 1 / (1 / rows.precision(row) + Math.pow(EDGE_ERROR * change, 2) / noise.variance());
            }
        });
        BitSet found = new Strays(
                        new Rows(rows.positions(), residuals, rows.extent(), rows.grid(), weights, out),
                        neighbours,
                        noise.deviations(),
                        noise.speed())
                .find();
        found.andNot(out);
        return found;
    }

    private BitSet find() {
        BitSet doubted = new BitSet();
        doubted.set(0, rows.count());
        for (int pass = 0; pass < MOST_PASSES && !doubted.isEmpty(); pass++) {
            doubted.andNot(rejected);
            BitSet suspects = new BitSet();
            BitSet strays = new BitSet();
            each(doubted, (judge, row) -> judge.byMedian(row), suspects, strays);
            BitSet unsound = (BitSet) rejected.clone();
            unsound.or(suspects);
            unsound.or(strays);
            each(suspects, (judge, row) -> judge.byQuadratic(row, unsound), new BitSet(), strays);
            doubted = strays.isEmpty() ? strays : suspects;
            Judge judge = new Judge();
            for (int row = strays.nextSetBit(0); row >= 0; row = strays.nextSetBit(row + 1)) {
                for (int k = 0, count = judge.ring(row); k < count; k++) {
                    doubted.set(judge.near[k]);
                }
            }
            rejected.or(strays);
        }
        return rejected;
    }

    private interface Test {
        Standing of(Judge judge, int row);
    }

    private void each(BitSet some, Test test, BitSet suspects, BitSet strays) {
        Parallel.ranges(some.length(), 1 << 12, () -> {
            Judge judge = new Judge();
            return (from, to) -> some.get(from, to).stream().forEach(k -> {
                Standing standing = test.of(judge, from + k);
                if (standing != Standing.SOUND) {
                    synchronized (this) {
                        (standing == Standing.STRAY ? strays : suspects).set(from + k);
                    }
                }
            });
        });
    }

    /** One thread's tests. */
    private final class Judge {
        private final Neighbours.Finder search = neighbours.search();

        private final int[] nearest = new int[d + 1];
        private final int[] near = Neighbours.ring(d);
        private final double[] scratch = new double[near.length];

        private boolean isLive(int row) {
            return !rejected.get(row);
        }

        private final double[] middle = new double[d];
        private final LocalFit fit = new LocalFit(rows, FITTED[d - 2]);

        int ring(int row) {
            return search.find(row, this::isLive, near);
        }

        private double distance(int row, double[] others, int at) {
            double squares = 0;
            for (int c = 0; c < d; c++) {
                double difference = (rows.velocities()[row * d + c] - others[at + c]) * inverses[c];
                squares += difference * difference;
            }
            return Math.sqrt(squares);
        }

        private boolean isSupported(int row, int[] others, int count, double slack) {
            int agreeing = 0;
            for (int k = 0; k < count && agreeing < 2; k++) {
                double allowed = AGREEMENT * Math.sqrt(1 / rows.precision(row) + 1 / rows.precision(others[k])) + slack;
                agreeing += distance(row, rows.velocities(), others[k] * d) < allowed ? 1 : 0;
            }
            return agreeing == 2;
        }

        Standing byMedian(int row) {
            if (isSupported(row, nearest, search.find(row, this::isLive, nearest), 0)) {
                return Standing.SOUND;
            }
            int count = ring(row);
            for (int c = 0; c < d; c++) {
                for (int k = 0; k < count; k++) {
                    scratch[k] = rows.velocities()[near[k] * d + c];
                }
                middle[c] = Median.of(scratch, count);
            }
            double off = distance(row, middle, 0);
            double cut = CUT / Math.sqrt(rows.precision(row));
            if (count < nearest.length || off < cut || isSupported(row, near, count, SHARE_APART * off)) {
                return Standing.SOUND;
            }
            for (int k = 0; k < count; k++) {
                scratch[k] = distance(near[k], middle, 0);
            }
            return off > cut + SPREADS * Median.of(scratch, count) ? Standing.STRAY : Standing.SUSPECT;
        }

        Standing byQuadratic(int row, BitSet unsound) {
            int count = search.find(row, other -> !unsound.get(other), fit.found);
            if (2 * count < fit.found.length) {
                return Standing.SUSPECT;
            }
            fit.moveTo(rows.position(row), count);
            double scatter = 1 / rows.precision(row);
            for (int c = 0; c < d; c++) {
                middle[c] = fit.value(c);
                scatter = Math.max(scatter, fit.scatter(c) * inverses[c] * inverses[c]);
            }
            return distance(row, middle, 0) > CUT * Math.sqrt(scatter * (1 + fit.variance()))
                    ? Standing.STRAY
                    : Standing.SUSPECT;
        }
    }
}
