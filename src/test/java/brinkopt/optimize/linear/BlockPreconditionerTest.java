package brinkopt.optimize.linear;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Models;
import brinkopt.Problems;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.kernels.Response;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.model.discrete.DiscreteProblem;
import brinkopt.model.discrete.Model;
import brinkopt.runtime.HostWork;
import java.util.Arrays;
import java.util.List;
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
    void keepsTheDiagonalFormSymmetricInEitherPrecision(String name, String overrides, double drag) {
        DiscreteProblem problem = Problems.assemble(Problems.config(name, overrides));
        FlowSpace space = problem.space();
        double[] control = new double[space.controlSize()];
        Arrays.fill(control, drag);
        Model model = Model.on(backend, problem);
        Vector flow = backend.vector(Problems.random(random, space.size()));
        Vector u = backend.vector(control);
        NewtonOperator matrix = new NewtonOperator(model, space.layout());
        ScalarAssembly assembly = new ScalarAssembly(matrix, HostWork.UNTIMED);
        assembly.moveTo(model.at(Models.iterate(model, flow.read(), control)));
        Vector r = backend.vector(Problems.random(random, space.size()));
        Vector s = backend.vector(Problems.random(random, space.size()));
        Vector x = backend.vector(space.size());
        Vector y = backend.vector(space.size());
        for (Precision precision : Precision.values()) {
            Workspace shared = new Workspace(
                    backend, matrix.flows.get(0), backend.vector(space.size()), precision, HostWork.UNTIMED);
            shared.setControl(assembly);
            BlockPreconditioner.Levels levels = new BlockPreconditioner(shared, null).levels();
            Response response =
                    new Response(backend.vector(control.length), backend.vector(control.length * space.dimension()));
            shared.kernels.cellMeans(u, response.drags());
            shared.kernels.response(flow, response.drags(), response.directions());
            Preconditioner shifted = new ShiftedPreconditioner(
                            shared, response, ShiftedPreconditioner.Form.SYMMETRIC, false)
                    .of(levels, response.drags().read(), null);
            for (Preconditioner diagonal : List.of(levels.diagonal(), shifted)) {
                diagonal.apply(r, x);
                diagonal.apply(s, y);
                double size = Math.sqrt(backend.dot(r, null, x) * backend.dot(s, null, y));
                assertEquals(
                        backend.dot(r, null, y),
                        backend.dot(s, null, x),
                        size * (precision == Precision.SINGLE ? 1e-6 : 1e-12));
                assertTrue(backend.dot(r, null, x) > 0);
            }
        }
    }
}
