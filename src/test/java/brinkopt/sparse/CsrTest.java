package brinkopt.sparse;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import brinkopt.Problems;
import brinkopt.runtime.Parallel;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class CsrTest {
    private static Csr random(Random random, int rows, int columns, int longest) {
        return RowBuilder.build(
                rows,
                columns,
                (i, row) -> random.ints(random.nextInt(longest), 0, columns)
                        .forEach(j -> row.add(j, random.nextGaussian())));
    }

    /** With few rows and many columns, a row outgrows the builder's first arrays. */
    @Property(tries = 60, seed = "1")
    void aProductOfThreeIsThatOfTwoTwice(
            @ForAll @IntRange(min = 1, max = 6) int rows,
            @ForAll @IntRange(min = 1, max = 900) int n,
            @ForAll long seed) {
        Random random = new Random(seed);
        Csr r = random(random, rows, n, 12);
        Csr a = random(random, n, n, 12);
        Csr p = random(random, n, n, 12);
        Csr product = r.times(a, p);
        assertArrayEquals(r.times(a).times(p).starts(), product.starts());
        assertArrayEquals(r.times(a).times(p).indices(), product.indices());
        double[] x = Problems.random(random, n);
        Problems.assertClose(r.times(a.times(p.times(x))), product.times(x), 1e-12);
    }

    @Property(tries = 20, seed = "2")
    void aWriterSortsItsRows(@ForAll @IntRange(max = 9000) int rows, @ForAll long seed) {
        Csr a = random(new Random(seed), rows, 50, 1 + (int) (seed & 7));
        Csr written = Parallel.with(
                2,
                () -> RowWriter.build(
                        rows,
                        50,
                        (i, row) -> IntStream.range(a.starts()[i], a.starts()[i + 1])
                                .map(k -> a.starts()[i] + a.starts()[i + 1] - 1 - k)
                                .forEach(k -> row.put(a.indices()[k], a.values()[k]))));
        assertArrayEquals(a.starts(), written.starts());
        assertArrayEquals(a.indices(), written.indices());
        assertArrayEquals(a.values(), written.values());
    }
}
