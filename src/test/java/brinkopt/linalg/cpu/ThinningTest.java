package brinkopt.linalg.cpu;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.fem.DragAssembler;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Rounded;
import brinkopt.linalg.Vector;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.SingleSlice;
import brinkopt.sparse.Sliced;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ThinningTest {
    private final CpuBackend backend = new CpuBackend();

    /** The link of 1e-6 is nothing to the first row and all to the second. Those of 1e-12 are nothing to either. */
    @Test
    void anEntryGoesOnlyWithItsMirrorImage() {
        Csr a = Csr.dense(3, 3, new double[] {1, -1e-6, 1e-12, -1e-6, 2e-6, 0, 1e-12, 0, 1});
        Thinning thinning = new Thinning(a, new double[] {1, 1 / 3e-6, 1});
        assertArrayEquals(new int[] {2, 2, 1}, thinning.lengths());
        assertArrayEquals(new float[] {1, -1e-6f, 0, -1e-6f, 2e-6f, 0, 0, 0, 1}, entries(thinning));
    }

    /** But for the last column, whose unknown is fixed at zero. */
    @Test
    void rowsKeepTheirSums() {
        Csr a = Csr.dense(3, 3, new double[] {1, 4e-6, -0.5, 4e-6, 1, 0, -0.5, 0, 1});
        Thinning thinning = new Thinning(a, new double[] {1 / 1.5, 1, 0});
        assertArrayEquals(new int[] {1, 1, 0}, thinning.lengths());
        assertArrayEquals(new float[] {1.000004f, 0, 0, 0, 1.000004f, 0, 0, 0, 0}, entries(thinning));
    }

    /** Those of three rows, from the product with the identity. */
    private static float[] entries(Thinning thinning) {
        Sliced kept = thinning.kept(thinning.lengths(), 3, null);
        SingleSlice identity = SingleSlice.zeros(9);
        SingleSlice product = SingleSlice.zeros(9);
        IntStream.of(0, 4, 8).forEach(k -> identity.data()[k] = 1);
        Kernels.FASTEST.single().multiply(kept, 1, identity, null, product, 0, 3);
        return Arrays.copyOf(product.data(), 9);
    }

    @Test
    void whatIsNoNumberStaysInSight() {
        Csr a = Csr.dense(2, 2, new double[] {1, Double.NaN, -Double.NaN, 1});
        assertArrayEquals(new int[] {2, 2}, new Thinning(a, new double[] {1, 1}).lengths());
    }

    /** The pattern must grow with an obstacle, and may shrink again. */
    @ParameterizedTest
    @CsvSource({
        "l-shape, mesh.cells=6",
        "l-shape, mesh.cells=5 discretization.element=mini",
        "cube, mesh.cells=3 discretization.element=mini"
    })
    void theCopyFollowsTheDrag(String name, String overrides) {
        StokesMatrices stokes =
                Problems.assemble(Problems.config(name, overrides)).stokes();
        Csr a = stokes.pattern().newMatrix();
        int width = stokes.space().width();
        Matrix matrix = backend.matrix(a, width);
        Vector inverse = backend.vector(a.rows());
        Vector x = backend.vector(Problems.random(new Random(1), width * a.rows()));
        Vector exact = backend.vector(x.size());
        Vector rounded = backend.vector(x.size(), Precision.SINGLE);
        Vector found = backend.vector(x.size(), Precision.SINGLE);
        backend.scale(1, x, rounded);
        Rounded thinned = null;
        for (double drag : new double[] {1e-4, 1e4, 0, 1e2}) {
            double[] control = new double[stokes.space().controlSize()];
            Arrays.fill(control, drag);
            matrix.upload(stokes.stiffness().values());
            new DragAssembler(stokes).addMass(control, a.values());
            backend.inverseRowSums(matrix, null, inverse);
            if (thinned == null) {
                assertTrue(
                        IntStream.of(new Thinning(a, inverse.read()).lengths()).sum() < 0.6 * a.entries());
                thinned = backend.thinned(matrix, inverse);
            } else {
                thinned.refresh();
            }
            matrix.apply(x, exact);
            backend.multiply(thinned, 1, rounded, null, found);
            Problems.assertClose(exact.read(), found.read(), 1e-5);
        }
    }
}
