package brinkopt.linalg;

import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.linalg.amg.Hierarchy;
import brinkopt.linalg.amg.Multigrid;
import brinkopt.linalg.amg.Shift;
import brinkopt.linalg.amg.ShiftedCycle;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.linalg.direct.Blocks;
import brinkopt.linalg.direct.SparseLdl;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Gmres;
import brinkopt.linalg.krylov.Minres;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.runtime.HostWork;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The solvers on matrices of odd size that are no flow. */
class PlainMatricesTest {
    private static final Accuracy ACCURACY = new Accuracy(1e-12, 0, 2000);
    private final Backend backend = new CpuBackend();

    /** A chain with this diagonal, whose entries beside it are -1 - wind and -1 + wind. */
    private static Csr chain(int n, IntToDoubleFunction diagonal, double wind) {
        return RowBuilder.build(n, n, (i, row) -> {
            row.add(i, diagonal.applyAsDouble(i));
            IntStream.of(i - 1, i + 1).filter(j -> j >= 0 && j < n).forEach(j -> row.add(j, -1 + (j - i) * wind));
        });
    }

    private static Csr indefinite(int n) {
        return chain(n, i -> (i % 3 == 0 ? -1 : 1) * (3 + i % 5), 0);
    }

    private Preconditioner jacobi(Csr a) {
        Vector inverse = backend.vector(
                Arrays.stream(a.diagonal()).map(d -> 1 / Math.abs(d)).toArray());
        return (r, x) -> backend.scaleRows(1, inverse, r, x);
    }

    private Gmres gmres(Operator a, int n) {
        return new Gmres(
                backend, a, backend.vector(new Random(2).doubles(n, 0.5, 2).toArray()), Precision.DOUBLE);
    }

    private void assertSolves(Csr a, int mostIterations, BiFunction<Vector, Vector, Outcome> solver) {
        double[] expected = Problems.random(new Random(1), a.rows());
        Vector x = backend.vector(a.rows());
        Outcome outcome = solver.apply(backend.vector(a.times(expected)), x);
        assertTrue(outcome.reduction() <= 1e-12 && outcome.iterations() <= mostIterations, outcome.toString());
        Problems.assertClose(expected, x.toArray(), 1e-7);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 7, 4099})
    void allSolveASymmetricIndefiniteMatrix(int n) {
        Csr a = indefinite(n);
        Matrix matrix = backend.matrix(a, 1);
        assertSolves(a, Math.min(n, 90), (b, x) -> gmres(matrix, n).solve(jacobi(a), b, x, ACCURACY));
        assertSolves(a, Math.min(n, 90), (b, x) -> new Minres(backend, matrix, n).solve(jacobi(a), b, x, ACCURACY));
        assertSolves(a, 0, (b, x) -> {
            SparseLdl direct = new SparseLdl(Blocks.of(a));
            direct.factorize(a);
            x.upload(direct.solve(b.read()));
            return new Outcome(0, 0);
        });
    }

    @ParameterizedTest
    @ValueSource(ints = {7, 4099})
    void gmresSolvesAnUnsymmetricMatrixAndItsTranspose(int n) {
        Csr a = chain(n, i -> 2.5, 0.9);
        Matrix matrix = backend.matrix(a, 1);
        assertSolves(a, Math.min(n, 130), (b, x) -> gmres(matrix, n).solve(jacobi(a), b, x, ACCURACY));
        assertSolves(
                a.transpose(),
                Math.min(n, 130),
                (b, x) -> gmres(matrix.transpose(), n).solve(jacobi(a), b, x, ACCURACY));
    }

    /** The larger system restarts. Against its true size, the residual may be larger by the ratio of the two norms. */
    @ParameterizedTest
    @ValueSource(ints = {301, 300_001})
    void gmresMeasuresAgainstAKnownSize(int n) {
        Csr a = chain(n, i -> 2.5, 0.9);
        double[] ones = new double[n];
        Arrays.fill(ones, 1);
        double[] b = Problems.random(new Random(4), n);
        double size = 50 * Math.sqrt(backend.dot(backend.vector(b), null, backend.vector(b)));
        Gmres gmres = new Gmres(backend, backend.matrix(a, 1), backend.vector(ones), Precision.DOUBLE);
        Vector x = backend.vector(n);
        Accuracy accuracy = new Accuracy(1e-6, 0, 500);
        int blind = gmres.solve(jacobi(a), backend.vector(b), x, accuracy).iterations();
        Outcome outcome = gmres.solve(jacobi(a), backend.vector(b), x, accuracy.ofSize(size));
        Vector left = backend.vector(a.times(x.read()));
        backend.add(1, backend.vector(b), -1, left, left);
        assertTrue(outcome.reduction() <= 1e-6 && outcome.iterations() < blind, outcome + " against " + blind);
        assertTrue(Math.sqrt(backend.dot(left, null, left)) <= 1.001 * outcome.reduction() * size);
    }

    /** So large a basis is worth saving on. Its cycles are short, and each takes its residual from the one before. */
    @ParameterizedTest
    @ValueSource(doubles = {0, 30})
    void gmresReportsTheTrueResidualAfterShortCycles(double sizeFactor) {
        int n = 1_100_001;
        Csr a = chain(n, i -> 4 + i % 3, 0.5);
        Matrix matrix = backend.matrix(a, 1);
        Vector b = backend.vector(Problems.random(new Random(5), n));
        double norm = Math.sqrt(backend.dot(b, null, b));
        int[] products = {0};
        Operator counted = (x, y) -> {
            products[0]++;
            matrix.apply(x, y);
        };
        Vector ones = backend.vector(DoubleStream.generate(() -> 1).limit(n).toArray());
        Vector x = backend.vector(Problems.random(new Random(6), n));
        Outcome outcome = new Gmres(backend, counted, ones, Precision.DOUBLE)
                .solve(jacobi(a), b, x, new Accuracy(1e-6, 0, 100).ofSize(sizeFactor * norm));
        Vector left = backend.vector(a.times(x.read()));
        backend.add(1, b, -1, left, left);
        double share = Math.sqrt(backend.dot(left, null, left)) / (Math.max(1, sizeFactor) * norm);
        assertTrue(outcome.reduction() <= 1e-6 && share <= 1.001 * outcome.reduction(), outcome + " against " + share);
        assertTrue(outcome.iterations() > 6 && products[0] <= outcome.iterations() + 1, products[0] + " products");
    }

    @ParameterizedTest
    @ValueSource(ints = {101, 1001})
    void multigridKeepsTheCountForAChainBounded(int n) {
        Csr a = chain(n, i -> 2, 0);
        Matrix matrix = backend.matrix(a, 1);
        Multigrid multigrid = new Multigrid(
                backend,
                Hierarchy.coarsen(a, null),
                matrix,
                null,
                new Multigrid.Form(1, Precision.DOUBLE, Multigrid.LOWEST),
                HostWork.UNTIMED);
        Preconditioner cycle = multigrid.cycle(new Multigrid.Cycle(true, 2, 2));
        assertSolves(a, 14, (b, x) -> new Minres(backend, matrix, n).solve(cycle, b, x, ACCURACY));
    }

    @Test
    void gmresLosesNoAccuracyToACycleInSinglePrecisionThatFollowsNewValues() {
        int n = 1001;
        Csr first = chain(n, i -> 2, 0);
        Matrix matrix = backend.matrix(first, 1);
        Multigrid multigrid = new Multigrid(
                backend,
                Hierarchy.coarsen(first, null),
                matrix,
                null,
                new Multigrid.Form(1, Precision.SINGLE, Multigrid.LOWEST),
                HostWork.UNTIMED);
        Csr a = chain(n, i -> i < n / 2 ? 2 : 2.1, 0);
        matrix.upload(a.values());
        multigrid.updateLevels();
        Vector load = backend.vector(n, Precision.SINGLE);
        Preconditioner cycle = (r, x) -> {
            backend.scale(1, r, load);
            multigrid.cycle(new Multigrid.Cycle(true, 2, 2)).apply(load, x);
        };
        Gmres gmres = new Gmres(
                backend,
                matrix,
                backend.vector(DoubleStream.generate(() -> 1).limit(n).toArray()),
                Precision.SINGLE);
        assertSolves(a, 16, (b, x) -> gmres.solve(cycle, b, x, ACCURACY));
    }

    /** A chain with a tensor on each node, for two vectors of which the first drives the second. */
    @ParameterizedTest
    @CsvSource({
        "2, 33, true, 0",
        "2, 1001, false, 0",
        "3, 1001, true, 0",
        "3, 1001, false, 0",
        "2, 33, false, 1e-6",
        "3, 1001, false, 1e-6"
    })
    void aShiftedCycleInvertsTheShiftedMatrix(int order, int n, boolean symmetric, double upper) {
        Backend.Blend blend = new Backend.Blend(1, upper);
        Csr a = chain(n, i -> 2, 0);
        int width = 1 + order * order;
        double[] rows = new double[n * width];
        double[] direction = Problems.random(new Random(3), order);
        Arrays.setAll(
                rows,
                k -> k % width == 0
                        ? (symmetric ? 0 : 1e-3)
                        : 30.0
                                * k
                                / rows.length
                                * direction[(k % width - 1) / order]
                                * direction[(k % width - 1) % order]);
        Shift shift = new Shift(order, rows, blend);
        Multigrid multigrid = new Multigrid(
                backend,
                Hierarchy.coarsen(a, null),
                backend.matrix(a, 2 * order),
                null,
                new Multigrid.Form(2 * order, Precision.DOUBLE, Multigrid.LOWEST),
                HostWork.UNTIMED);
        ShiftedCycle cycle = new ShiftedCycle(multigrid, new Multigrid.Cycle(symmetric, 2, 2), order, null);
        cycle.shift().upload(rows);
        cycle.update(blend);
        Csr whole = shift.addedTo(a);
        Matrix matrix = backend.matrix(whole, 1);
        assertSolves(
                whole,
                n < 60 ? 1 : 40,
                (b, x) -> symmetric
                        ? new Minres(backend, matrix, whole.rows()).solve(cycle, b, x, ACCURACY)
                        : gmres(matrix, whole.rows()).solve(cycle, b, x, ACCURACY));
    }

    @Test
    void aSolveThatIsCutShortSaysSo() {
        Csr a = chain(501, i -> 2, 0);
        Vector b = backend.vector(Problems.random(new Random(1), 501));
        Outcome outcome =
                gmres(backend.matrix(a, 1), 501).solve(jacobi(a), b, backend.vector(501), new Accuracy(1e-12, 0, 5));
        assertTrue(outcome.iterations() == 5 && outcome.reduction() > 1e-2, outcome.toString());
    }
}
