package brinkopt.linalg;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.linalg.amg.Shift;
import brinkopt.sparse.BlockCsr;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The part of {@link BackendContract} that preconditioners add: single precision, and their set-up. */
abstract class SetUpContract {
    /** Relative to the largest result: some dozens of roundings to 24 bits. */
    private static final double SINGLE_TOLERANCE = 2e-6;

    final Random random = new Random(7);
    protected Backend backend;

    protected abstract Backend open();

    @BeforeEach
    void openBackend() {
        backend = open();
    }

    @AfterEach
    void closeBackend() {
        if (backend != null) {
            backend.close();
        }
    }

    double[] noise(int size) {
        return Problems.random(random, size);
    }

    /** Every seventh row is empty. */
    static Csr sparse(int rows, int columns, int longest) {
        return RowBuilder.build(rows, columns, (i, row) -> {
            Random own = new Random(31L * i + rows);
            own.ints(i % 7 == 3 ? 0 : 1 + own.nextInt(longest), 0, columns)
                    .forEach(j -> row.add(j, own.nextGaussian()));
        });
    }

    static double row(Csr a, double[] x, int width, int entry) {
        return IntStream.range(a.starts()[entry / width], a.starts()[entry / width + 1])
                .mapToDouble(k -> a.values()[k] * x[a.indices()[k] * width + entry % width])
                .sum();
    }

    /** T (r + D x) of a {@link Backend.RowSweep}. */
    static double[] solvedRows(double[] numbers, int order, double[] r, double[] x) {
        double[] solved = new double[r.length];
        int size = order * (order + 1) / 2;
        for (int t = 0; t < r.length; t += 2) {
            int row = t / (2 * order) * (1 + 3 * size);
            for (int c = 0, at = t - t % (2 * order); c < order; c++, at += 2) {
                int place = row + 1 + Backend.RowSweep.place(order, t % (2 * order) / 2, c);
                double first = r[at] + numbers[row] * x[at];
                double second = r[at + 1] + numbers[row] * x[at + 1];
                solved[t] += numbers[place] * first - numbers[place + 2 * size] * second;
                solved[t + 1] += numbers[place] * second + numbers[place + size] * first;
            }
        }
        return solved;
    }

    static void assertHolds(Vector found, IntToDoubleFunction formula) {
        assertArrayEquals(IntStream.range(0, found.size()).mapToDouble(formula).toArray(), found.toArray(), 1e-12);
    }

    private static void assertHoldsInSingle(Vector found, IntToDoubleFunction formula) {
        double[] wanted = IntStream.range(0, found.size()).mapToDouble(formula).toArray();
        double largest = Arrays.stream(wanted).map(Math::abs).max().orElseThrow();
        assertArrayEquals(wanted, found.toArray(), SINGLE_TOLERANCE * largest);
    }

    /** At an odd offset, as the pressures of a flow may be. */
    private Vector single(double[] values) {
        Vector view = backend.vector(values.length + 4, Precision.SINGLE).slice(3, values.length);
        view.upload(values);
        return view;
    }

    @Test
    void roundsOnTheWayInAndCombinesAnyMix() {
        double[] x = noise(300);
        double[] z = noise(300);
        assertHolds(single(x), t -> (float) x[t]);
        Vector wide = backend.vector(300);
        Vector narrow = backend.vector(300, Precision.SINGLE);
        assertHolds(narrow, t -> 0);
        backend.add(0.1, single(x), 3, backend.vector(z), wide);
        assertHolds(wide, t -> 0.1 * (float) x[t] + 3 * z[t]);
        backend.scale(1, backend.vector(z), narrow);
        assertHolds(narrow, t -> (float) z[t]);
        backend.add(2, narrow, -1, single(x), narrow);
        assertHoldsInSingle(narrow, t -> 2 * z[t] - x[t]);
    }

    @ParameterizedTest
    @CsvSource({"1, 1, 9", "257, 1, 90", "700, 2, 9", "129, 3, 40", "1025, 4, 9", "65, 5, 9", "300, 6, 60", "90, 10, 9"
    })
    void multipliesAndRelaxesInSinglePrecision(int rows, int width, int longest) {
        Csr first = sparse(rows, rows, longest);
        Csr a = first.withValues(noise(first.entries()));
        double[] x = noise(rows * width);
        double[] b = noise(x.length);
        double[] old = noise(x.length);
        double[] diagonal = noise(rows);
        Matrix matrix = backend.matrix(first.withValues(first.values().clone()), 1);
        Rounded rounded = backend.rounded(matrix.withWidth(width));
        matrix.values().upload(a.values());
        Vector y = single(old);
        backend.multiply(rounded, 2, single(x), null, y);
        assertHoldsInSingle(y, t -> 2 * row(first, x, width, t));
        rounded.refresh();
        backend.multiply(rounded, -1, single(x), single(b), y);
        assertHoldsInSingle(y, t -> b[t] - row(a, x, width, t));
        y.upload(old);
        backend.relax(new Backend.Sweep(rounded, single(diagonal), 0.3, 0.7), single(b), single(x), y, y);
        assertHoldsInSingle(
                y, t -> 1.3 * x[t] - 0.3 * old[t] + 0.7 * diagonal[t / width] * (b[t] - row(a, x, width, t)));
        backend.scaleRows(3, single(diagonal), single(x), y);
        assertHoldsInSingle(y, t -> 3 * diagonal[t / width] * x[t]);
    }

    @ParameterizedTest
    @CsvSource({"2, true, 2", "3, true, 2", "2, false, 2", "3, false, 2", "2, true, 1", "3, false, 1"})
    void multipliesByBlocksInBothPrecisions(int length, boolean standing, int width) {
        Csr pattern = sparse(3001, 77, 9);
        BlockCsr blocks = new BlockCsr(pattern.withValues(noise(pattern.entries() * length)), length, standing);
        Csr a = blocks.expanded();
        double[] x = noise(a.columns() * width);
        double[] b = noise(a.rows() * width);
        FixedMatrix matrix = backend.matrix(blocks, 2).withWidth(width);
        Vector y = backend.vector(noise(b.length));
        backend.multiply(matrix, 2, backend.vector(x), null, y);
        assertHolds(y, t -> 2 * row(a, x, width, t));
        backend.multiply(matrix, -1, backend.vector(x), backend.vector(b), y);
        assertHolds(y, t -> b[t] - row(a, x, width, t));
        Rounded rounded = backend.rounded(matrix);
        Vector z = single(b);
        backend.multiply(rounded, 2, single(x), null, z);
        assertHoldsInSingle(z, t -> 2 * row(a, x, width, t));
        backend.multiply(rounded, -1, single(x), single(b), z);
        assertHoldsInSingle(z, t -> b[t] - row(a, x, width, t));
    }

    @ParameterizedTest
    @CsvSource({"1, 2", "257, 3", "1003, 2"})
    void relaxesRowsInSinglePrecision(int rows, int order) {
        double[] numbers = noise(rows * Backend.RowSweep.width(order));
        double[] x = noise(2 * order * rows);
        double[] solved = solvedRows(numbers, order, new double[x.length], x);
        Vector y = backend.vector(x.length, Precision.SINGLE);
        Vector sweep = backend.vector(numbers.length, Precision.SINGLE);
        y.upload(x);
        sweep.upload(numbers);
        backend.relaxRows(new Backend.RowSweep(sweep, order, 2, 3, 5), null, y, null, y);
        assertHoldsInSingle(y, t -> 2 * x[t] + 5 * solved[t]);

        // The state alone meets only P, as a pair does whose adjoint is zero.
        double[] pairs = IntStream.range(0, x.length)
                .mapToDouble(t -> t % 2 == 0 ? x[t] : 0)
                .toArray();
        double[] ofPairs = solvedRows(numbers, order, new double[x.length], pairs);
        for (Precision precision : Precision.values()) {
            Vector alone = backend.vector(x.length / 2, precision);
            Vector own = backend.vector(numbers.length, precision);
            alone.upload(
                    IntStream.range(0, alone.size()).mapToDouble(t -> x[2 * t]).toArray());
            own.upload(numbers);
            backend.relaxRows(new Backend.RowSweep(own, order, 2, 3, 5), null, alone, null, alone);
            assertHoldsInSingle(alone, t -> 2 * x[2 * t] + 5 * ofPairs[2 * t]);
        }
    }

    /** For central differences on a chain, with k = ±w and s = -1, 2, -1. */
    @ParameterizedTest
    @CsvSource({"0.5, 0", "1, 0", "4, 3"})
    void upwindsWhereTheWindOutweighsTheDiffusion(double wind, double added) {
        Csr s = RowBuilder.build(
                300,
                300,
                (i, row) -> IntStream.of(-1, 0, 1).forEach(k -> row.add((i + k + 300) % 300, k == 0 ? 2 : -1)));
        Csr skew = RowBuilder.build(
                300, 300, (i, row) -> IntStream.of(-1, 0, 1).forEach(k -> row.add((i + k + 300) % 300, k * wind)));
        Matrix matrix = backend.matrix(s.withValues(s.values().clone()), 2);
        backend.upwind(matrix, matrix.withValues(skew.values()), 1);
        assertHolds(matrix.values(), k -> (1 + added) * s.values()[k]);
    }

    @ParameterizedTest
    @CsvSource({"1, 9", "1025, 9", "40, 3000"})
    void invertsTheRowSums(int rows, int longest) {
        Csr a = sparse(rows, 4000, longest);
        Csr absolute = a.withValues(Arrays.stream(a.values()).map(Math::abs).toArray());
        double[] ones = new double[a.columns()];
        Arrays.fill(ones, 1);
        double[] free = IntStream.range(0, rows)
                .mapToDouble(i -> i % 7 == 3 || i % 5 == 1 ? 0 : 1)
                .toArray();
        Vector inverse = backend.vector(rows);
        backend.inverseRowSums(backend.matrix(a, 4), backend.vector(free), inverse);
        assertHolds(inverse, i -> free[i] == 0 ? 0 : 1 / row(absolute, ones, 1, i));
        backend.inverseRowSums(backend.matrix(a, 1), null, inverse);
        assertEquals(1 / row(absolute, ones, 1, 0), inverse.toArray()[0], 1e-12);
    }

    @ParameterizedTest
    @CsvSource({"5, 1", "300, 9", "900, 201"})
    void formsTheCoarseMatrixOnItsPattern(int fine, int coarse) {
        Csr a = sparse(fine, fine, 20);
        Csr p = sparse(fine, coarse, 3);
        Csr whole = p.transpose().times(a.times(p));
        Csr thinned = RowBuilder.build(
                coarse,
                coarse,
                (i, row) ->
                        IntStream.range(0, coarse).filter(j -> (i + j) % 3 != 1).forEach(j -> row.add(j, 9)));
        Matrix found = backend.matrix(thinned, 2);
        Matrix interpolation = backend.matrix(p, 2);
        backend.galerkin(interpolation.transpose(), backend.matrix(a, 2), interpolation, found);
        double[] values = found.values().toArray();
        for (int i = 0; i < coarse; i++) {
            for (int k = thinned.starts()[i]; k < thinned.starts()[i + 1]; k++) {
                assertEquals(whole.get(i, thinned.indices()[k]), values[k], 1e-11);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"2, 301, 1, 0", "3, 130, 1, 0", "2, 301, 0.5, 0.35", "3, 530, 0.2, 1"})
    void invertsTheShiftedRows(int order, int rows, double diagonal, double upper) {
        Backend.Blend blend = new Backend.Blend(diagonal, upper);
        double[] inverse =
                IntStream.range(0, rows).mapToDouble(i -> i % 4 * 0.7).toArray();
        int width = Shift.width(order);
        double[] shift = new double[rows * width];
        for (int i = 0; i < rows; i++) {
            double[] along = noise(order);
            shift[i * width] = i % 5 * 0.3;
            for (int k = 0; k < order * order; k++) {
                shift[i * width + 1 + k] = (i % 5) * along[k / order] * along[k % order];
            }
        }
        double[] x = noise(2 * order * rows);
        double[] none = new double[x.length];
        Csr d = Csr.diagonal(
                Arrays.stream(inverse).map(each -> each == 0 ? 0 : 1 / each).toArray());
        double[] image = new Shift(order, shift, blend).addedTo(d).times(x);
        Vector found = backend.vector(noise(rows * Backend.RowSweep.width(order)));
        backend.shiftRows(order, backend.vector(inverse), backend.vector(shift), blend, found);
        double[] h = found.toArray();
        assertArrayEquals(
                IntStream.range(0, x.length)
                        .mapToDouble(t -> inverse[t / (2 * order)] == 0 ? 0 : x[t])
                        .toArray(),
                solvedRows(h, order, image, none),
                1e-10);
        IntStream.range(0, rows).forEach(i -> assertEquals(d.values()[i], h[i * Backend.RowSweep.width(order)], 1e-14));

        Vector rounded = single(noise(h.length));
        backend.shiftRows(order, backend.vector(inverse), backend.vector(shift), blend, rounded);
        assertHoldsInSingle(rounded, k -> h[k]);

        backend.shiftRows(order, null, backend.vector(shift), blend, found);
        IntStream.range(0, rows).forEach(i -> shift[i * width] = 0);
        assertArrayEquals(
                new Shift(order, shift, Backend.Blend.TRIANGULAR)
                        .addedTo(Csr.diagonal(new double[rows]))
                        .times(x),
                solvedRows(found.toArray(), order, none, x),
                1e-12);
    }

    @Test
    void knowsWhatFits() {
        assertTrue(backend.fits(1000));
        assertFalse(backend.fits(1L << 50));
    }
}
