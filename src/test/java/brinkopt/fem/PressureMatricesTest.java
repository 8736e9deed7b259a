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
}
