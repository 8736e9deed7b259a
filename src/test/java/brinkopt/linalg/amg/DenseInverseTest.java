package brinkopt.linalg.amg;

import brinkopt.Problems;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DenseInverseTest {
    @Test
    void invertsAChainOfSprings() {
        int n = 17;
        Csr chain = RowBuilder.build(n, n, (i, row) -> {
            row.add(i, 0.1);
            for (int j : new int[] {Math.max(i - 1, 0), Math.min(i + 1, n - 1)}) {
                row.add(i, i + j);
                row.add(j, -i - j);
            }
        });
        double[] load = chain.times(Problems.random(new Random(1), n));
        Problems.assertClose(load, chain.times(DenseInverse.of(chain).times(load)), 1e-12);
    }
}
