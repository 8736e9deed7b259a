package brinkopt.optimize.linear;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Models;
import brinkopt.Problems;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.model.discrete.Lagrangian;
import brinkopt.model.discrete.Model;
import brinkopt.runtime.HostWork;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScalarAssemblyTest {
    /** Every tenth control has a drag of 1e12 on one cell, whose rounding errors must not stay behind. */
    @ParameterizedTest
    @CsvSource({
        "l-shape, mesh.cells=3, true",
        "cube, mesh.cells=2 discretization.element=mini, true",
        "l-shape, mesh.cells=2 discretization.scheme=semidiscrete, false"
    })
    void followsAControlThatChangesOnFewCells(String name, String overrides, boolean additive) {
        CpuBackend backend = new CpuBackend();
        Model model = Model.on(backend, Problems.assemble(Problems.config(name, overrides)));
        NewtonOperator matrix = new NewtonOperator(model, model.space().layout());
        Vector values = matrix.flows.get(0).velocity.values();
        Vector afresh = backend.vector(values.size());

        ScalarAssembly assembly = new ScalarAssembly(matrix, HostWork.UNTIMED);
        Random random = new Random(1);
        double[] control = new double[model.space().controlSize()];
        int roundedOtherwise = 0;
        for (int step = 0; step < 200; step++) {
            control[0] = step % 10 == 9 && step < 100 ? 1e12 : 0;
            control[1 + random.nextInt(control.length - 1)] = 5 * random.nextDouble();
            Lagrangian at = model.at(Models.iterate(model, null, control));
            assembly.moveTo(at);
            at.assemble(0, afresh);
            Problems.assertClose(afresh.read(), values.read(), 2e-15);
            roundedOtherwise += Arrays.equals(afresh.read(), values.read()) ? 0 : 1;
            if (additive) {
                assertArrayEquals(control, assembly.cellControl);
            }
        }
        assertTrue(additive ? roundedOtherwise > 50 : roundedOtherwise == 0);
    }
}
