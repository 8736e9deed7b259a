package brinkopt.sparse;

import static org.junit.jupiter.api.Assertions.assertEquals;

import brinkopt.Problems;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class KernelsTest {
    @Property(tries = 100, seed = "6")
    void fastKernelsMatchPlainOnes(
            @ForAll @IntRange(min = 1, max = 41) int rows,
            @ForAll @IntRange(min = 1, max = 3) int pairs,
            @ForAll @IntRange(max = 3) int offset,
            @ForAll long seed) {
        double[][] plain = results(Kernels.PLAIN, rows, 2 * pairs, offset, seed);
        double[][] fast = results(Kernels.FASTEST, rows, 2 * pairs, offset, seed);
        for (int k = 0; k < plain.length; k++) {
            Problems.assertClose(plain[k], fast[k], 1e-14);
        }
    }

    @Property(tries = 30, seed = "7")
    void denseKernelsMatchPlainOnes(@ForAll @IntRange(max = 70) int depth, @ForAll long seed) {
        double[] a = Problems.random(new Random(seed), 8 * depth + 50);
        double[] plain = a.clone();
        double[] fast = a.clone();
        Kernels.PLAIN.subtractTile(a, 1, a, 3, depth, plain, 2, 11);
        Kernels.FASTEST.subtractTile(a, 1, a, 3, depth, fast, 2, 11);
        Problems.assertClose(plain, fast, 1e-14);
        assertEquals(Problems.largest(Arrays.copyOfRange(a, 3, 3 + depth)), Kernels.FASTEST.largest(a, 3, depth));
    }

    @Property(tries = 60, seed = "11")
    void sumsOverManyVectorsMatchPlainOnes(
            @ForAll @IntRange(max = 9) int count, @ForAll @IntRange(max = 30) int n, @ForAll long seed) {
        Random random = new Random(seed);
        Slice[] vectors = new Slice[count];
        Arrays.setAll(vectors, k -> new Slice(Problems.random(random, k + 2 + n), k, 2 + n));
        double[] x = Problems.random(random, 40);
        double[] plain = x.clone();
        double[] fast = x.clone();
        Kernels.PLAIN.dots(x, vectors, 2, n, plain, 30);
        Kernels.FASTEST.dots(x, vectors, 2, n, fast, 30);
        Kernels.PLAIN.addAll(x, vectors, 2, n, plain);
        Kernels.FASTEST.addAll(x, vectors, 2, n, fast);
        Problems.assertClose(plain, fast, 1e-14);
    }

    @Property(tries = 100, seed = "8")
    void aProductWithOneVectorSkipsOnlyEmptyRows(@ForAll @IntRange(min = 1, max = 200) int rows, @ForAll long seed) {
        Random random = new Random(seed);
        Csr a = RowBuilder.build(
                rows,
                9,
                (i, row) -> random.ints(random.nextInt(20) == 0 ? 3 : 0, 0, 9).forEach(j -> row.add(j, i + j)));
        double[] x = Problems.random(random, 9);
        double[] b = Problems.random(random, rows);
        double[] expected = new double[rows];
        Arrays.setAll(
                expected,
                i -> b[i]
                        - 2
                                * IntStream.range(0, 9)
                                        .mapToDouble(j -> a.get(i, j) * x[j])
                                        .sum());
        double[] y = new double[rows];
        int split = random.nextInt(rows);
        Kernels.FASTEST.multiply(a, -2, Slice.of(x), Slice.of(b), Slice.of(y), 0, split);
        Kernels.FASTEST.multiply(a, -2, Slice.of(x), Slice.of(b), Slice.of(y), split, rows);
        Problems.assertClose(expected, y, 1e-14);
    }

    private static double[][] results(Kernels kernels, int rows, int width, int offset, long seed) {
        Random random = new Random(seed);
        Csr a = RowBuilder.build(
                rows,
                rows,
                (i, row) -> random.ints(random.nextInt(9), 0, rows).forEach(j -> row.add(j, random.nextGaussian())));
        int n = rows * width;
        double[][] arrays = new double[8][];
        Arrays.setAll(arrays, k -> Problems.random(random, k == 7 ? 4 * n + 3 : n + offset));
        IntFunction<Slice> part = k -> new Slice(arrays[k], offset, n);
        Kernels.Relaxation sweep = new Kernels.Relaxation(a, Problems.random(random, rows), 0.3, 0.7);
        kernels.multiply(a, -2, part.apply(0), null, part.apply(2), 0, rows);
        kernels.multiply(a, 0.5, part.apply(0), part.apply(3), part.apply(3), 0, rows);
        kernels.relax(sweep, part.apply(1), part.apply(0), null, part.apply(4), 0, rows);
        kernels.relax(sweep, part.apply(1), part.apply(0), part.apply(5), part.apply(5), 0, rows);
        kernels.multiplyCoupled(
                a,
                Problems.random(random, a.entries()),
                Problems.random(random, rows),
                part.apply(0),
                part.apply(6),
                0,
                rows);
        double[] data = arrays[7];
        kernels.axpy(1.5, data, 3, data, 3 + 2 * n, rows);

        data[2] = kernels.dot(data, 3, data, 3 + n, rows);
        double[] product = new double[rows];
        kernels.product(data, 3, data, 4, product, rows);
        kernels.addProduct(product, -3, data, arrays[0], product, rows);
        System.arraycopy(product, 0, data, 3 + 3 * n, rows);
        return arrays;
    }

    /** In place, and in two ranges of rows of which the later comes first, as it may on two threads. */
    @Property(tries = 150, seed = "9")
    void singlePrecisionMatchesDouble(
            @ForAll @IntRange(min = 1, max = 300) int rows,
            @ForAll @IntRange(min = 1, max = 9) int width,
            @ForAll boolean simd,
            @ForAll long seed) {
        Random random = new Random(seed);
        Csr a = RowBuilder.build(
                rows,
                rows,
                (i, row) -> random.ints(random.nextInt(i % 50 == 7 ? 400 : 9), 0, rows)
                        .forEach(j -> row.add(j, random.nextGaussian())));
        double[] x = Problems.random(random, rows * width);
        double[] b = Problems.random(random, x.length);
        double[] y = Problems.random(random, x.length);
        double[] diagonal = Problems.random(random, rows);
        SingleKernels kernels = (simd ? Kernels.FASTEST : Kernels.PLAIN).single();
        Sliced matrix = Sliced.of(a, width);
        SingleSlice out = single(y, 3);
        int[] ends = {0, random.nextInt(rows + 1) & -Sliced.WINDOW, rows};
        for (int k = 1; k >= 0; k--) {
            kernels.multiply(matrix, -2, single(x, 0), out, out, ends[k], ends[k + 1]);
            kernels.relax(
                    matrix,
                    new SingleKernels.Sweep(1.3f, -0.3f, 0.7f, single(diagonal, 1), single(b, 2), out),
                    single(x, 0),
                    out,
                    ends[k],
                    ends[k + 1]);
        }
        Kernels.PLAIN.multiply(a, -2, Slice.of(x), Slice.of(y), Slice.of(y), 0, rows);
        Kernels.PLAIN.relax(
                new Kernels.Relaxation(a, diagonal, 0.3, 0.7),
                Slice.of(b),
                Slice.of(x),
                Slice.of(y),
                Slice.of(y),
                0,
                rows);
        Problems.assertClose(
                y,
                IntStream.range(0, y.length).mapToDouble(k -> out.data()[3 + k]).toArray(),
                1e-5);
        assertEquals(0, out.data()[3 + y.length]);
    }

    private static SingleSlice single(double[] values, int offset) {
        SingleSlice slice = SingleSlice.zeros(values.length + offset).slice(offset, values.length);
        IntStream.range(0, values.length).forEach(k -> slice.data()[offset + k] = (float) values[k]);
        return slice;
    }

    @Property(tries = 40, seed = "10")
    void rankOneTermsMatchPlainOnes(@ForAll @IntRange(min = 2, max = 3) int pairs, @ForAll long seed) {
        Random random = new Random(seed);
        int width = 2 * pairs;
        Kernels.RankOne terms = new Kernels.RankOne(
                new int[] {0, 4, 2, 1, 2, 3, 4, 3, 0},
                3,
                width,
                new int[] {1, -1, 1 + 3 * width},
                Problems.random(random, 2 + 6 * width),
                Problems.random(random, 3),
                Problems.random(random, 5));
        double[] x = Problems.random(random, 5 * width);
        double[] plain = new double[x.length];
        double[] fast = new double[x.length];
        Kernels.PLAIN.addRankOne(terms, x, plain, 0, 3);
        Kernels.FASTEST.addRankOne(terms, x, fast, 0, 3);
        Problems.assertClose(plain, fast, 1e-14);
    }
}
