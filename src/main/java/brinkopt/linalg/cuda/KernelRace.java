package brinkopt.linalg.cuda;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Sparse;
import brinkopt.linalg.Vector;
import brinkopt.runtime.Stopwatch;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Times our own kernels and NVIDIA's on the mix of operations in one GMRES iteration. */
final class KernelRace {
    /** As many rows as a multiprocessor holds threads: about a million unknowns on a large card. */
    private static final int ROWS_PER_MULTIPROCESSOR = 2048;

    /** A row has three runs of five entries, which lies between the velocity's rows in 2D and in 3D. */
    private static final int RUN = 5;

    private static final int WIDTH = 4;
    private static final int SWEEPS = 6;
    private static final int BASIS = 8;

    /** The best round counts, so the first one may load kernels and make plans. */
    private static final int ROUNDS = 6;

    /** Our own sums are the same in every run and cuSPARSE's are not, so it must win by more than noise. */
    private static final double MARGIN = 1.1;

    private final Session session;
    private final Cleanup scope;
    private final DeviceMatrix matrix;
    private final Backend.Sweep sweep;
    private final Vector free;
    private final Vector[] singles;
    private final Vector[] basis;

    private KernelRace(Session session, Cleanup scope) {
        this.session = session;
        this.scope = scope;
        int rows = ROWS_PER_MULTIPROCESSOR * session.card.multiprocessors;
        matrix = DeviceMatrix.upload(session, scope, stencil(rows), WIDTH);
        Sparse rounded = matrix.rounded(scope);
        sweep = new Backend.Sweep(rounded, zeros(1, rows, Precision.SINGLE)[0], 0.5, 0.5);
        free = zeros(1, rows, Precision.DOUBLE)[0];
        singles = zeros(3, rows * WIDTH, Precision.SINGLE);
        basis = zeros(BASIS, rows * WIDTH, Precision.DOUBLE);
    }

    static boolean vendorWins(Session session, Algebra vendor, Cleanup owner) {
        try (Cleanup scope = owner.child()) {
            KernelRace race = new KernelRace(session, scope);
            return MARGIN * race.seconds(vendor) < race.seconds(session.own);
        }
    }

    private static Csr stencil(int rows) {
        int side = (int) Math.sqrt(rows);
        return RowBuilder.build(rows, rows, (i, row) -> {
            for (int k = 0; k < 3 * RUN; k++) {
                row.add(Math.floorMod(i + (k / RUN - 1) * side + k % RUN - RUN / 2, rows), 1);
            }
        });
    }

    private Vector[] zeros(int count, int size, Precision precision) {
        Vector[] vectors = IntStream.range(0, count)
                .mapToObj(k -> session.card.vector(size, precision, scope))
                .toArray(Vector[]::new);
        Arrays.stream(vectors).forEach(session.own::zero);
        return vectors;
    }

    /** As in a solve, the smoothing is replayed from a graph. */
    private double seconds(Algebra algebra) {
        Runnable smoothing = () -> {
            for (int k = 0; k < SWEEPS; k++) {
                algebra.relax(sweep, singles[2], singles[k % 2], singles[1 - k % 2], singles[1 - k % 2]);
            }
        };
        smoothing.run();
        Graph graph = new Graph(session.card, smoothing, scope);
        double[] ones = new double[BASIS];
        Arrays.fill(ones, 1);
        double best = Double.POSITIVE_INFINITY;
        for (int round = 0; round < ROUNDS; round++) {
            Stopwatch watch = Stopwatch.start();
            graph.launch();
            algebra.multiplyCoupled(matrix, matrix, free, basis[1], basis[0]);
            algebra.dots(new Block("all", 0, 1, basis[0].size()), basis, null, basis[0], session.sums);
            algebra.combine(ones, basis, BASIS, basis[0]);
            session.card.synchronize();
            best = Math.min(best, watch.seconds());
        }
        return best;
    }
}
