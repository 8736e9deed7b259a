package brinkopt.optimize;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Models;
import brinkopt.Problems;
import brinkopt.adapt.Study;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.model.discrete.DiscreteProblem;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Model;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NewtonMatrixTest {
    @ParameterizedTest
    @CsvSource({
        "smooth, fully-discrete, taylor-hood",
        "smooth, semidiscrete, mini",
        "cube, semidiscrete, taylor-hood",
        "cube, fully-discrete, mini",
        "smooth, semidiscrete, taylor-hood flow.density=30",
        "cube, fully-discrete, mini flow.density=10 boundary.top.slip=true boundary.left.slip=true"
    })
    void isTheSymmetricDerivativeOfTheResidual(String name, String scheme, String element) {
        Study study = Problems.config(
                name,
                "mesh.cells=3 refinement.steps=0 discretization.scheme=" + scheme + " discretization.element="
                        + element);
        DiscreteProblem problem = Problems.assemble(study);
        Backend cpu = new CpuBackend();
        Model model = Model.on(cpu, problem);
        KktSystem system = new KktSystem(model, study.solver());
        Jacobian jacobian = Models.plainAt(model, Problems.last(study).solution());
        assertTrue(Problems.largest(jacobian.eliminations().get(0).sensitivity().read()) > 0);
        int size = problem.space().size();
        Vector v = cpu.vector(problem.withBoundaryValues(Problems.random(new Random(1), size)));
        Vector w = cpu.vector(problem.withBoundaryValues(Problems.random(new Random(2), size)));
        Vector difference = cpu.vector(size);
        Vector product = cpu.vector(size);

        double step = 1e-7;
        for (int sign : new int[] {1, -1}) {
            Iterate moved = ProjectedStep.projected(model, jacobian.at(), sign * step, v)
                    .at();
            cpu.add(1, difference, -sign / (2 * step), system.residual(moved).vector(), difference);
        }
        Operator matrix = system.linearize(jacobian).matrix();
        matrix.apply(v, product);
        Problems.assertClose(difference.toArray(), product.toArray(), 1e-7);

        double forward = exchanged(w.read(), product.read());
        matrix.apply(w, product);
        assertEquals(forward, exchanged(v.read(), product.read()), 1e-11 * Math.abs(forward));
    }

    /** The inner product with the rows of the state and the adjoint exchanged, in which the matrix is symmetric. */
    private static double exchanged(double[] x, double[] rows) {
        return IntStream.range(0, x.length).mapToDouble(k -> x[k] * rows[k ^ 1]).sum();
    }
}
