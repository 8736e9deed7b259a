package brinkopt.optimize;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Models;
import brinkopt.Phantoms;
import brinkopt.Problems;
import brinkopt.adapt.MeshSolve;
import brinkopt.adapt.Study;
import brinkopt.fem.kernels.CellProblem;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.mesh.Simplex;
import brinkopt.model.discrete.Model;
import brinkopt.model.discrete.Penalty;
import brinkopt.model.results.Solution;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReducedCostTest {
    private static final String REGIONS = "target.region=x>0.3 control.region=y<0.7 control.prior=1+x ";

    private KktSystem system;
    private Model model;

    private void open(Study study) {
        model = Model.on(new CpuBackend(), Problems.assemble(study));
        system = new KktSystem(model, study.solver());
    }

    /** The solved flow for a control, which is the prior where it does not act. */
    private Residual at(IntToDoubleFunction control) {
        CellProblem cells = model.stokes().problem.cells();
        double[] u = each(k -> cells.isControlled(k) ? control.applyAsDouble(k) : cells.priorAt(k));
        return DensityPath.flows(system, Models.iterate(model, null, u), 1e-13);
    }

    /** For a control within the bounds, where the barrier is finite. */
    private LineSearch.Merit cost(Residual at) {
        return new LineSearch(system, 0).merit(new BarrierPoint(at, at.vector(), at.vector()));
    }

    private double[] gradient(Residual at) {
        return model.at(at.at()).gradient(model.control(), at.at().memory()).toArray();
    }

    private double[] hessianTimes(Residual at, double[] v) {
        Vector product = model.backend().vector(v.length);
        new ReducedHessian(system, at).apply(model.backend().vector(v), product);
        return product.read();
    }

    /** The flow and the measured sides are solved for each time, so those follow the control. */
    @ParameterizedTest
    @CsvSource({
        "2, control.penalty=total-variation control.region=x>0.3",
        "2, 'target.fit=points flow.density=10 target.noise=[0.05,0.1]'",
        "2, target.fit=voxels",
        "3, control.penalty=total-variation target.components=[x]"
    })
    void withRowsTheGradientAndTheHessianAreDerivativesOfTheCost(int d, String overrides, @TempDir Path folder)
            throws IOException {
        open(Phantoms.window(
                Phantoms.table(folder.resolve("rows.csv"), d, 7 - d, 0.05, Phantoms::parted),
                overrides + " control.upper=100"));
        double[] u =
                new Random(1).doubles(model.control().space().size(), 1, 40).toArray();
        double[] v = each(k -> model.bounds().weight(k) > 0 ? Math.sin(k * k) : 0);
        Residual ahead = at(k -> u[k] + 1e-3 * v[k]);
        Residual behind = at(k -> u[k] - 1e-3 * v[k]);
        Residual at = at(k -> u[k]);
        assertEquals(1, (cost(ahead).value() - cost(behind).value()) / 2e-3 / mean(gradient(at), v), 1e-4);
        if (model.control().penalty() instanceof Penalty.Pointwise) {
            double[] more = gradient(ahead);
            double[] less = gradient(behind);
            Problems.assertClose(each(k -> (more[k] - less[k]) / 2e-3), hessianTimes(at, v), 1e-5);
        }
    }

    private double[] each(IntToDoubleFunction function) {
        return IntStream.range(0, model.control().space().size())
                .mapToDouble(function)
                .toArray();
    }

    private double mean(double[] u, double[] v) {
        return model.bounds().mean(model.backend().vector(u), model.backend().vector(v));
    }

    private double reported(Residual at) {
        MeshSolve solve = new MeshSolve(model, system, at, Collections.nCopies(1, null), null, 0);
        return solve.objective(solve.integrals()) + solve.penalty(solve.integrals());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "discretization.scheme=semidiscrete",
                REGIONS + "discretization.element=mini",
                REGIONS + "discretization.scheme=semidiscrete",
                "flow.density=30 boundary.top.slip=true target.components=[\"x\"]"
            })
    void taylorRemaindersFallLikeTheSecondAndThirdPower(String overrides) {
        open(Problems.parse(Problems.CHANNEL, overrides + " control.upper=100"));
        double[] noise = Problems.random(new Random(1), model.control().space().size());
        int points = model.space().controlsPerCell();
        double[] u = each(k -> 20 + 5 * noise[k]);
        double[] v = each(k -> model.bounds().weight(k) > 0 ? 12 * noise[k / points] + 6 * noise[k] + 4 : 0);
        Residual at = at(k -> u[k]);
        double first = mean(gradient(at), v);
        double second = mean(hessianTimes(at, v), v);

        double[][] remainders = new double[2][];
        for (int halving = 0; halving < 2; halving++) {
            double t = 0.2 / (1 << halving);
            Residual moved = at(k -> u[k] + t * v[k]);
            double change = cost(moved).value() - cost(at).value();
            assertEquals(reported(moved) - reported(at), change, 1e-11);
            remainders[halving] = new double[] {change - t * first, change - t * first - t * t / 2 * second};
        }
        assertEquals(4, remainders[0][0] / remainders[1][0], 0.1);
        assertEquals(8, remainders[0][1] / remainders[1][1], 0.3);
    }

    @Test
    void theValueOfAFlowThatIsNotSolvedIsWithinItsUncertainty() {
        open(Problems.parse(Problems.CHANNEL, "control.upper=100"));
        Residual solved = at(k -> 30);
        LineSearch.Merit rough =
                cost(system.residual(Models.iterate(model, solved.at().flow().read(), each(k -> 30 + k % 7))));
        double error = Math.abs(rough.value() - cost(at(k -> 30 + k % 7)).value());
        assertTrue(error > 1e3 * rough.noise() && error < rough.uncertainty(), error + " " + rough);
    }

    /** The dense Hessian comes from differences of the gradient, which shares no code with Lanczos. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "control.alpha=1e-2 control.upper=1e4",
                "control.alpha=1e-4 control.upper=1e4",
                "control.alpha=1e-1 control.upper=1e3 mesh.cells=1 discretization.scheme=semidiscrete"
                        + " discretization.quadrature_degree=7"
            })
    void theMarginIsTheLeastEigenvalueOfTheDenseHessian(String overrides) {
        Study study = Problems.config("l-shape", "mesh.cells=3 refinement.steps=0 control.lower=0 " + overrides);
        Solution solution = Problems.last(study).solution();
        open(study);
        double[] u = solution.control();
        int[] free = IntStream.range(0, u.length)
                .filter(k -> model.bounds().isInactive(k, u[k]))
                .toArray();
        double[] roots = Arrays.stream(free)
                .mapToDouble(k -> Math.sqrt(model.bounds().weight(k)))
                .toArray();
        var dense = new Array2DRowRealMatrix(free.length, free.length);
        for (int j = 0; j < free.length; j++) {
            int point = free[j];
            double step = 1e-3 * (model.bounds().drag(u[point]));
            for (int sign : new int[] {1, -1}) {
                double[] gradient = gradient(at(k -> u[k] + (k == point ? sign * step : 0)));
                for (int i = 0; i < free.length; i++) {
                    dense.addToEntry(i, j, sign * gradient[free[i]] / (4 * step) * roots[i] / roots[j]);
                }
            }
        }
        double least = Arrays.stream(new EigenDecomposition(dense.add(dense.transpose())).getRealEigenvalues())
                .min()
                .orElseThrow();
        SecondOrderCheck.Margin margin =
                SecondOrderCheck.of(model, Models.iterate(model, solution.flow(), solution.control()), study.solver());
        assertEquals(free.length, margin.freeDirections());
        assertTrue(least > 0 && margin.settled());
        assertEquals(least, margin.value(), 1e-3 * least);
    }

    @Test
    void answersDoNotDependOnTheOrderOfTheCalls() {
        open(Problems.parse(Problems.CHANNEL, ""));
        Residual at = at(k -> 3);
        double[] v = Problems.random(new Random(1), model.control().space().size());
        double[] hessian = hessianTimes(at, v);
        double[] gradient = gradient(at);
        double[] residual = at.vector().toArray();

        at(k -> 1e4 * (1 + k % 3)).close();
        Optimizer.solve(system, null).residual().close();
        Problems.assertClose(hessian, hessianTimes(at, v), 1e-8);
        assertArrayEquals(gradient, gradient(at));
        assertArrayEquals(residual, system.residual(at.at()).vector().toArray());
    }

    @Test
    void negativeCurvatureIsCalledASaddle() {
        Study study = Problems.config("l-shape", "mesh.cells=2 control.alpha=1e-6 control.lower=0 control.upper=1e4");
        open(study);
        SecondOrderCheck.Margin margin = SecondOrderCheck.of(model, at(k -> 50).at(), study.solver());
        assertTrue(margin.value() < 0 && margin.verdict().contains("saddle"), margin.toString());
    }

    @Test
    void outsideItsRegionTheControlIsThePrior() {
        Solution solution = Problems.last(
                        Problems.parse(Problems.CHANNEL, "control.region=y<0.5 control.prior=7+x control.alpha=1e-7"))
                .solution();
        for (int cell = 0; cell < solution.control().length; cell++) {
            double[] centroid =
                    new Simplex(solution.space().mesh()).moveTo(cell).centroid();
            assertTrue(
                    centroid[1] < 0.5
                            ? solution.control()[cell] <= 4
                            : Math.abs(solution.control()[cell] - 7 - centroid[0]) < 1e-12);
        }
    }
}
