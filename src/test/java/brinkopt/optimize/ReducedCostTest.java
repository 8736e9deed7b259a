package brinkopt.optimize;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.adapt.Study;
import brinkopt.fem.kernels.Integrals;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.mesh.Simplex;
import brinkopt.model.Model;
import brinkopt.model.Solution;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReducedCostTest {
    private static final String REGIONS = "target.region=x>0.3 control.region=y<0.7 control.prior=1+x ";

    private static KktSystem system(Study study) {
        return new KktSystem(Model.on(new CpuBackend(), Problems.assemble(study)), study.solver());
    }

    private static double reported(Model model, ReducedCost.Point point) {
        Iterate at = Iterate.of(model, point.flow(), point.control());
        Integrals integrals = new Integrals(model.kernels().integrals(at.flow(), at.control()));
        return model.misfit().reportedValue(at.flow(), integrals)
                + model.penalty().reportedValue(at.control(), integrals);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "discretization.scheme=semidiscrete",
                REGIONS + "discretization.element=mini",
                REGIONS + "discretization.scheme=semidiscrete"
            })
    void taylorRemaindersFallLikeTheSecondAndThirdPower(String overrides) {
        KktSystem system = system(Problems.parse(Problems.CHANNEL, overrides));
        ReducedCost cost = new ReducedCost(system);
        double[] noise = Problems.random(new Random(1), cost.size());
        int points = cost.cells.space().controlsPerCell();
        double[] u = cost.control(k -> 20 + 5 * noise[k]);
        double[] v = cost.map(k -> 12 * noise[k / points] + 6 * noise[k] + 4);
        ReducedCost.Point at = cost.at(u, system.model.problem().lift(), 1e-13);

        double[] hessian = cost.hessianTimes(system.residual(Iterate.of(cost.model, at.flow(), u)), v);
        double first = cost.mean(k -> at.gradient()[k] * v[k]);
        double second = cost.mean(k -> hessian[k] * v[k]);
        double[][] remainders = new double[2][];
        for (int halving = 0; halving < 2; halving++) {
            double t = 0.2 / (1 << halving);
            ReducedCost.Point moved = cost.at(cost.control(k -> u[k] + t * v[k]), at.flow(), 1e-13);
            double change = moved.value() - at.value();
            assertEquals(reported(cost.model, moved) - reported(cost.model, at), change, 1e-11);
            remainders[halving] = new double[] {change - t * first, change - t * first - t * t / 2 * second};
        }
        assertEquals(4, remainders[0][0] / remainders[1][0], 0.1);
        assertEquals(8, remainders[0][1] / remainders[1][1], 0.3);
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
        ReducedCost cost = new ReducedCost(system(study));
        double[] u = solution.control();
        int[] free = IntStream.range(0, u.length)
                .filter(k -> cost.bounds.isInside(u[k]))
                .toArray();
        double[] roots = Arrays.stream(free)
                .mapToDouble(point -> Math.sqrt(cost.mean(k -> k == point ? 1 : 0)))
                .toArray();
        var dense = new Array2DRowRealMatrix(free.length, free.length);
        for (int j = 0; j < free.length; j++) {
            int point = free[j];
            double step = 1e-3 * cost.drag(u[point]);
            for (int sign : new int[] {1, -1}) {
                double[] gradient = cost.at(
                                cost.control(k -> u[k] + (k == point ? sign * step : 0)), solution.flow(), 1e-13)
                        .gradient();
                for (int i = 0; i < free.length; i++) {
                    dense.addToEntry(i, j, sign * gradient[free[i]] / (4 * step) * roots[i] / roots[j]);
                }
            }
        }
        double least = Arrays.stream(new EigenDecomposition(dense.add(dense.transpose())).getRealEigenvalues())
                .min()
                .orElseThrow();
        SecondOrderCheck.Margin margin =
                SecondOrderCheck.of(study.problem(), solution, new CpuBackend(), study.solver());
        assertEquals(free.length, margin.freeDirections());
        assertTrue(least > 0 && margin.settled());
        assertEquals(least, margin.value(), 1e-3 * least);
    }

    @Test
    void answersDoNotDependOnTheOrderOfTheCalls() {
        KktSystem system = system(Problems.parse(Problems.CHANNEL, ""));
        ReducedCost cost = new ReducedCost(system);
        ReducedCost.Point point =
                cost.at(cost.control(k -> 3), system.model.problem().lift(), 1e-13);
        Residual at = system.residual(Iterate.of(cost.model, point.flow(), point.control()));
        double[] v = Problems.random(new Random(1), cost.size());
        double[] hessian = cost.hessianTimes(at, v);
        double[] residual = at.vector().toArray();

        double[] far = cost.control(k -> 1e4 * (1 + k % 3));
        cost.direction(far, cost.at(far, point.flow(), 1e-9).flow(), v, far, 1e-6);
        Problems.assertClose(hessian, cost.hessianTimes(at, v), 1e-8);
        assertArrayEquals(point.gradient(), cost.gradient(at.at()));
        assertArrayEquals(residual, system.residual(at.at()).vector().toArray());
    }

    @Test
    void negativeCurvatureIsCalledASaddle() {
        Study study = Problems.config("l-shape", "mesh.cells=2 control.alpha=1e-6 control.lower=0 control.upper=1e4");
        KktSystem system = system(study);
        ReducedCost cost = new ReducedCost(system);
        ReducedCost.Point at =
                cost.at(cost.control(k -> 50), system.model.problem().lift(), 1e-11);
        SecondOrderCheck.Margin margin = SecondOrderCheck.of(
                study.problem(),
                new Solution(system.model.space(), at.flow(), at.control(), true),
                new CpuBackend(),
                study.solver());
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
