package brinkopt.fem;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.fem.kernels.Permeability;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.model.discrete.Model;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PressureMatricesTest {
    @ParameterizedTest
    @ValueSource(strings = {"l-shape", "cube"})
    void theLaplacianIsExactForALinearPressureAndStoresNoNoise(String name) {
        CpuBackend backend = new CpuBackend();
        Model model = Model.on(backend, Problems.assemble(Problems.config(name, "mesh.cells=3")));
        FlowSpace space = model.space();
        double[] drag = new double[space.mesh().cellCount()];
        Arrays.fill(drag, 0.5);
        Csr whole = model.stokes().matrices.pressurePattern().newMatrix();
        model.stokes()
                .setUp
                .laplacian(
                        new Permeability(backend.vector(2 * drag.length), backend.vector(drag), null),
                        backend.vector(whole.values()));
        Csr laplacian = whole.withoutZeros();
        double[] p = new double[laplacian.rows()];
        Arrays.setAll(
                p, v -> 7 + 3 * space.mesh().point(v)[0] - 4 * space.mesh().point(v)[1]);

        assertEquals(2 * 25 * space.measure(), Kernels.PLAIN.dot(p, 0, laplacian.times(p), 0, p.length), 1e-10);
        assertTrue(laplacian.entries() < whole.entries());
        assertTrue(Arrays.stream(laplacian.values()).allMatch(entry -> Math.abs(entry) > 1e-6));
    }

    /** On the cube's edges a pressure drives little flow, which the plain mass matrix does not know. */
    @Test
    void theScaledMassIsNearerToTheSchurComplement() {
        StokesMatrices stokes =
                Problems.assemble(Problems.config("cube", "mesh.cells=3")).stokes();
        int[] free = IntStream.range(0, stokes.space().nodeCount())
                .filter(node -> !stokes.space().isFixed(node))
                .toArray();
        RealMatrix inverse = MatrixUtils.inverse(dense(stokes.stiffness()).getSubMatrix(free, free));
        RealMatrix gradient = dense(stokes.gradient().expanded());
        int[] all = IntStream.range(0, gradient.getColumnDimension()).toArray();
        RealMatrix schur = IntStream.range(0, 3)
                .mapToObj(c -> gradient.getSubMatrix(
                        Arrays.stream(free).map(node -> 3 * node + c).toArray(), all))
                .map(part -> part.transpose().multiply(inverse).multiply(part))
                .reduce(RealMatrix::add)
                .orElseThrow();
        double plain = condition(schur, stokes.pressureMass());
        double scaled = condition(schur, ViscousSchur.of(stokes));
        assertTrue(scaled < 0.7 * plain, scaled + " against " + plain);
    }

    private static RealMatrix dense(Csr a) {
        RealMatrix dense = MatrixUtils.createRealMatrix(a.rows(), a.columns());
        IntStream.range(0, a.rows() * a.columns())
                .forEach(
                        k -> dense.setEntry(k / a.columns(), k % a.columns(), a.get(k / a.columns(), k % a.columns())));
        return dense;
    }

    /** Without the constant. */
    private static double condition(RealMatrix schur, Csr mass) {
        RealMatrix root = MatrixUtils.inverse(new CholeskyDecomposition(dense(mass), 1e-9, 0).getL());
        RealMatrix scaled = root.multiply(schur).multiply(root.transpose());
        double[] values = new EigenDecomposition(scaled.add(scaled.transpose())).getRealEigenvalues();
        return values[0] / values[values.length - 2];
    }
}
