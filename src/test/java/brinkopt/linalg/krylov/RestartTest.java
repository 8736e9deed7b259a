package brinkopt.linalg.krylov;

import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.linalg.Precision;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowWriter;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class RestartTest {
    /**
     * Only a large system gets short cycles. An error in the length of a cycle's first vector would grow from one to
     * the next. With eigenvalues from 1 to 4, Chebyshev's bound is 2 / 3ⁿ, or under 0.025 for a cycle of four.
     */
    @Test
    void manyShortCyclesKeepTheirRate() {
        int size = 1 << 20;
        CpuBackend backend = new CpuBackend();
        Csr a = RowWriter.build(size, size, (i, row) -> row.put(i, 1 + 3.0 * i / size));
        double[] ones = new double[size];
        Arrays.fill(ones, 1);
        Vector b = backend.vector(ones);
        Vector x = backend.vector(size);
        Outcome outcome = new Gmres(backend, backend.matrix(a, 1), b, Precision.DOUBLE)
                .solve((r, z) -> backend.scale(1, r, z), b, x, new Accuracy(1e-12, 0, 100));
        assertTrue(outcome.iterations() <= 4 * 8, outcome.toString());
        Vector left = backend.vector(size);
        backend.multiply(backend.matrix(a, 1), -1, x, b, left);
        assertTrue(Math.sqrt(backend.dot(left, null, left) / size) < 1e-12);
    }
}
