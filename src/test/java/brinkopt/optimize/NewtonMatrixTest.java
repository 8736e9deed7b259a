package brinkopt.optimize;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.adapt.Study;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.model.DiscreteProblem;
import brinkopt.model.Model;
import java.util.Random;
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
        Iterate at = Iterate.first(model, Guess.of(Problems.last(study).solution()));
        assertTrue(Problems.largest(at.elimination().sensitivity().read()) > 0);
        int size = problem.space().size();
        Vector v = cpu.vector(problem.withBoundaryValues(Problems.random(new Random(1), size)));
        Vector w = cpu.vector(problem.withBoundaryValues(Problems.random(new Random(2), size)));
        Vector difference = cpu.vector(size);
        Vector product = cpu.vector(size);

        // The solver takes the drag from A, and the model alone integrates it cell by cell.
        try (Iterate anywhere = Iterate.of(model, v.toArray(), at.control().toArray())) {
            Vector assembled = system.residual(anywhere).vector();
            model.residual(anywhere.flow(), anywhere.control(), null, product);
            Problems.assertClose(product.toArray(), assembled.toArray(), 1e-14);
        }

        double step = 1e-7;
        for (int sign : new int[] {1, -1}) {
            cpu.scale(sign * step, v, product);
            cpu.add(
                    1,
                    difference,
                    -sign / (2 * step),
                    system.residual(at.projectedAfter(
                                    model, product, model.pool().lease()))
                            .vector(),
                    difference);
        }
        Operator matrix = system.linearize(at).matrix();
        matrix.apply(v, product);
        Problems.assertClose(difference.toArray(), product.toArray(), 1e-7);

        // The transpose is the matrix with the fields exchanged, so this holds only if that form is symmetric.
        double forward = cpu.dot(w, null, product);
        matrix.transpose().apply(w, product);
        assertEquals(forward, cpu.dot(v, null, product), 1e-11 * Math.abs(forward));
    }
}
