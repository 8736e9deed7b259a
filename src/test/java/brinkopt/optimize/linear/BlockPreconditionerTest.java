package brinkopt.optimize.linear;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.model.DiscreteProblem;
import brinkopt.model.Elimination;
import brinkopt.model.Model;
import brinkopt.sparse.Csr;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlockPreconditionerTest {
    private final Random random = new Random(1);
    private final Backend backend = new CpuBackend();

    @ParameterizedTest
    @CsvSource({
        "l-shape, mesh.cells=6, 1",
        "l-shape, mesh.cells=6 discretization.element=mini, 1",
        "l-shape, mesh.cells=6 discretization.element=mini, 1e6",
        "cube, mesh.cells=3, 1"
    })
    void sharesWorkWithTheProductAndKeepsTheDiagonalFormSymmetric(String name, String overrides, double drag) {
        DiscreteProblem problem = Problems.assemble(Problems.config(name, overrides));
        FlowSpace space = problem.space();
        double[] control = new double[space.controlSize()];
        Arrays.fill(control, drag);
        Model model = Model.on(backend, problem);
        Vector flow = backend.vector(Problems.random(random, space.size()));
        Vector u = backend.vector(control);
        Csr velocity = problem.stokes().pattern().newMatrix();
        model.equation().assembleScalarMatrix(flow, u, velocity.values());
        Linearization at = new Linearization(velocity, control, model.couplings(flow, u, new Elimination(u, flow)));
        NewtonOperator matrix = new NewtonOperator(model, space.layout(), velocity);
        matrix.setCouplings(at.couplings());
        BlockPreconditioner block = new BlockPreconditioner(backend, problem.stokes(), matrix, at);
        Vector r = backend.vector(Problems.random(random, space.size()));
        Vector x = backend.vector(space.size());
        Vector shared = backend.vector(space.size());
        Vector apart = backend.vector(space.size());

        block.triangular().applyAndMultiply(matrix, r, x, shared);
        block.triangular().apply(r, x);
        matrix.apply(x, apart);
        Problems.assertClose(apart.toArray(), shared.toArray(), 1e-13);

        Vector s = backend.vector(Problems.random(random, space.size()));
        block.diagonal().apply(r, x);
        block.diagonal().apply(s, apart);
        assertEquals(1, backend.dot(s, null, x) / backend.dot(r, null, apart), 1e-10);

        Preconditioner shifted = new ShiftedPreconditioner(model, matrix, block, true)
                .of(Response.of(space, flow.read(), control), control);
        shifted.apply(r, x);
        shifted.apply(s, apart);
        assertEquals(1, backend.dot(s, null, x) / backend.dot(r, null, apart), 1e-10);
        assertTrue(backend.dot(r, null, x) > 0);
    }
}
