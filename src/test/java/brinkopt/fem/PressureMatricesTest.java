package brinkopt.fem;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PressureMatricesTest {
    @ParameterizedTest
    @ValueSource(strings = {"l-shape", "cube"})
    void theLaplacianIsExactForALinearPressureAndStoresNoNoise(String name) {
        FlowSpace space =
                Problems.assemble(Problems.config(name, "mesh.cells=3")).space();
        double[] permeability = new double[space.mesh().cellCount()];
        Arrays.fill(permeability, 2);
        PressureMatrices matrices = new PressureMatrices(space);
        Csr laplacian = matrices.laplacian(Permeability.isotropic(permeability));
        double[] p = new double[laplacian.rows()];
        Arrays.setAll(
                p, v -> 7 + 3 * space.mesh().point(v)[0] - 4 * space.mesh().point(v)[1]);

        assertEquals(2 * 25 * space.measure(), Kernels.PLAIN.dot(p, 0, laplacian.times(p), 0, p.length), 1e-10);
        assertTrue(laplacian.entries() < matrices.mass(1).entries());
        assertTrue(Arrays.stream(laplacian.values()).allMatch(entry -> Math.abs(entry) > 1e-6));
    }
}
