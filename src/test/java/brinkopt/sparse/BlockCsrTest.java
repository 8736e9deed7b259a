package brinkopt.sparse;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import brinkopt.Problems;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class BlockCsrTest {
    private static final int COLUMNS = 7;

    /** Some rows are empty, and some entries of a block are zero. */
    static BlockCsr blocks(int rows, int length, boolean standing, Random random) {
        boolean[] filled = new boolean[rows * COLUMNS];
        IntStream.range(0, filled.length).forEach(k -> filled[k] = k / COLUMNS % 5 != 3 && random.nextBoolean());
        Csr pattern = RowWriter.build(
                rows,
                COLUMNS,
                (i, row) -> IntStream.range(0, COLUMNS)
                        .filter(j -> filled[i * COLUMNS + j])
                        .forEach(j -> row.put(j, 1)));
        double[] values = Problems.random(random, pattern.entries() * length);
        Arrays.setAll(values, k -> k % 4 == 0 ? 0 : values[k]);
        return new BlockCsr(pattern.withValues(values), length, standing);
    }

    @Property(tries = 50, seed = "3")
    void theTransposeIsThatOfTheEntries(
            @ForAll @IntRange(min = 1, max = 30) int rows,
            @ForAll @IntRange(min = 2, max = 3) int length,
            @ForAll long seed) {
        BlockCsr a = blocks(rows, length, false, new Random(seed));
        Csr expected = a.expanded().transpose(column -> column / length != 2);
        Csr found = a.transpose(column -> column != 2).expanded();
        assertArrayEquals(expected.starts(), found.starts());
        assertArrayEquals(expected.indices(), found.indices());
        assertArrayEquals(expected.values(), found.values());
    }

    /** The rows outside the range must stay as they are, also where y is b. */
    @Property(tries = 200, seed = "4")
    void productsAreThoseOfTheEntries(
            @ForAll @IntRange(min = 2, max = 30) int rows,
            @ForAll @IntRange(min = 2, max = 3) int length,
            @ForAll boolean standing,
            @ForAll boolean fast,
            @ForAll @IntRange(max = 1) int offset,
            @ForAll long seed) {
        Random random = new Random(seed);
        BlockCsr a = blocks(rows, length, standing, random);
        Csr entries = a.expanded();
        int height = entries.rows() / rows;
        int from = random.nextInt(2);
        int to = rows - random.nextInt(2);
        int margin = standing ? BlockKernels.MARGIN : offset;
        Slice x = new Slice(Problems.random(random, 2 * (entries.columns() + margin)), margin, 2 * entries.columns());
        double[] b = Problems.random(random, offset + 2 * entries.rows() + 8);
        Slice expected = new Slice(b.clone(), offset, 2 * entries.rows());
        Kernels.PLAIN.multiply(entries, 0.7, x, expected, expected, from * height, to * height);

        BlockKernels kernels = (fast ? Kernels.FASTEST : Kernels.PLAIN).blocks();
        Slice y = new Slice(b.clone(), offset, expected.size());
        if (standing) {
            kernels.standing(a, 0.7, x.data(), y, y, from, to);
            SingleSlice single = new SingleSlice(rounded(b), offset, y.size());
            kernels.standing(a, rounded(a.blocks().values()), 0.7f, rounded(x.data()), single, single, from, to);
            double[] found = new double[b.length];
            Arrays.setAll(found, k -> single.data()[k]);
            Problems.assertClose(expected.data(), found, 1e-6);
        } else {
            kernels.addLying(a, 0.7, x, y, from, to);
        }
        Problems.assertClose(expected.data(), y.data(), 1e-14);
    }

    private static float[] rounded(double[] values) {
        float[] floats = new float[values.length];
        IntStream.range(0, values.length).forEach(k -> floats[k] = (float) values[k]);
        return floats;
    }
}
