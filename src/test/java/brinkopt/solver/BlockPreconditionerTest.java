package brinkopt.solver;

import static org.junit.jupiter.api.Assertions.assertEquals;

import brinkopt.Problems;
import brinkopt.backend.Backend;
import brinkopt.backend.Vector;
import brinkopt.backend.cpu.CpuBackend;
import brinkopt.control.DiscreteProblem;
import brinkopt.fem.ControlAssembler;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Linearization;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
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
        Linearization at = new ControlAssembler(problem.stokes())
                .linearize(Problems.random(random, space.size()), control, control);
        NewtonOperator matrix = new NewtonOperator(backend, problem.stokes(), problem.observationMass(), at);
        BlockPreconditioner block = new BlockPreconditioner(backend, problem.stokes(), matrix, at);
        Vector r = backend.vector(Problems.random(random, space.size()));
        Vector x = backend.vector(space.size());
        Vector shared = backend.vector(space.size());
        Vector apart = backend.vector(space.size());

        block.applyTriangularAndMultiply(r, x, shared);
        block.applyTriangular(r, x);
        matrix.apply(x, apart);
        Problems.assertClose(apart.toArray(), shared.toArray(), 1e-13);

        Vector s = backend.vector(Problems.random(random, space.size()));
        block.applyDiagonal(r, x);
        block.applyDiagonal(s, apart);
        assertEquals(1, backend.dot(s, x).sum() / backend.dot(r, apart).sum(), 1e-10);
    }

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
        double[] load = chain.times(Problems.random(random, n));
        Problems.assertClose(load, chain.times(CoarseInverse.of(chain).times(load)), 1e-12);
    }
}
