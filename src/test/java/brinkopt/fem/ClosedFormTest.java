package brinkopt.fem;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.adapt.Stage;
import brinkopt.adapt.Study;
import brinkopt.fem.kernels.CellFields;
import brinkopt.fem.kernels.CellKernels;
import brinkopt.fem.kernels.CellMoments;
import brinkopt.fem.kernels.CellResidual;
import brinkopt.fem.kernels.SmoothData;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.mesh.Bisection;
import brinkopt.mesh.Refined;
import brinkopt.model.discrete.DiscreteProblem;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClosedFormTest {
    private static double[] integrals(String name, String overrides, boolean closed) {
        DiscreteProblem problem = Problems.assemble(Problems.config(name, overrides));
        Backend cpu = new CpuBackend();
        Random random = new Random(1);
        FlowSpace space = problem.space();
        double[] weights = Arrays.copyOf(new double[] {0.5, 2, 0}, space.dimension());
        Vector control = cpu.vector(random.doubles(space.controlSize(), 1, 5).toArray());
        // A load, even one of zeros, has no closed form.
        CellResidual parts = new CellResidual(control, 0, weights, closed ? null : cpu.vector(space.size()));
        return CellKernels.on(cpu, problem.cells())
                .integrals(cpu.vector(random.doubles(space.size(), 1, 1.3).toArray()), parts);
    }

    @ParameterizedTest
    @CsvSource({
        "l-shape, mesh.cells=20",
        "l-shape, mesh.cells=4 control.alpha=0.6",
        "l-shape, mesh.cells=3 control.prior=1+x",
        "l-shape, 'mesh.shape=cube mesh.cells=3 flow.force=[x*y,sin(z),1] target.velocity=[z^3,x,cos(y)]'"
    })
    void theEstimatorsTermsAreThoseOfQuadrature(String name, String overrides) {
        double[] expected = integrals(name, overrides, false);
        double[] found = integrals(name, overrides, true);
        assertFalse(Arrays.equals(expected, found));
        IntStream.range(0, expected.length)
                .forEach(k -> assertEquals(expected[k], found[k], 1e-10 * expected[k] + 1e-25));
    }

    /** So a run that resumes, and has nothing to carry over, has the data of an unbroken one. */
    @Test
    void dataThatAreCarriedOverAreThoseOfANewIntegration() {
        Study study = Problems.config("l-shape", "mesh.cells=24");
        CellFields fields = study.problem().fields();
        FlowSpace coarse = Stage.first(study).space();
        BitSet marked = new BitSet();
        new Random(1).ints(200, 0, coarse.mesh().cellCount()).forEach(marked::set);
        Refined refined = Bisection.refine(coarse.mesh(), marked);
        FlowSpace fine = new FlowSpace(refined.mesh(), study.discretization(), Sides.closed());
        SmoothData carried = CellMoments.on(new CpuBackend(), fields, coarse, () -> SmoothData.empty(coarse))
                .smooth()
                .on(fine, refined.parents());
        assertTrue(Arrays.stream(carried.values()).filter(Double::isNaN).count()
                < fine.mesh().cellCount() / 5);
        assertArrayEquals(
                CellMoments.on(new CpuBackend(), fields, fine, () -> SmoothData.empty(fine))
                        .smooth()
                        .values(),
                CellMoments.on(new CpuBackend(), fields, fine, () -> carried)
                        .smooth()
                        .values());
    }

    /** The cube's 7,986 cells take the long rule, and its refinement the symmetric one. */
    @Test
    void noDataAreCarriedOverToAnotherRule() {
        Study study =
                Problems.config("l-shape", "mesh.shape=cube mesh.cells=11 flow.force=[0,0,0] target.velocity=[0,0,0]");
        FlowSpace coarse = Stage.first(study).space();
        BitSet marked = new BitSet();
        marked.set(0, 30);
        Refined refined = Bisection.refine(coarse.mesh(), marked);
        FlowSpace fine = new FlowSpace(refined.mesh(), study.discretization(), Sides.closed());
        assertTrue(fine.basis().rule().size() < coarse.basis().rule().size());
        SmoothData known = SmoothData.empty(coarse);
        Arrays.fill(known.values(), 1);
        assertTrue(Arrays.stream(known.on(fine, refined.parents()).values()).noneMatch(value -> value == 1));
    }
}
