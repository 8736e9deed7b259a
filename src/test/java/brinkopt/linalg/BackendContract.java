package brinkopt.linalg;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import brinkopt.Meshes;
import brinkopt.Problems;
import brinkopt.adapt.Study;
import brinkopt.cli.KernelComparison;
import brinkopt.fem.CellFlow;
import brinkopt.fem.Element;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.fem.Scheme;
import brinkopt.fem.kernels.BoundKernels;
import brinkopt.fem.kernels.CellKernels;
import brinkopt.fem.kernels.CellProblem;
import brinkopt.mesh.Shape;
import brinkopt.model.discrete.DiscreteProblem;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every backend must do, against the formulas of its interface at sizes around the ends of blocks and chunks. */
public abstract class BackendContract extends SetUpContract {
    static Stream<Arguments> shapes() {
        return Stream.of(1, 43, 64, 129, 1025, 5003)
                .flatMap(rows -> Stream.of(2, 4, 6).map(width -> Arguments.of(rows, width)));
    }

    /** A view into a longer vector, so that offsets are tested too. */
    private Vector view(double[] values) {
        Vector view = backend.vector(values.length + 4).slice(2, values.length);
        view.upload(values);
        return view;
    }

    private static Csr sparse(int rows, int columns) {
        return sparse(rows, columns, 9);
    }

    /** Rows so long that several threads share one, and a block cannot hold them at once. */
    @ParameterizedTest
    @CsvSource({"70, 1", "33, 2", "67, 6"})
    void multipliesByLongRows(int rows, int width) {
        Csr a = sparse(rows, 3000, 2500);
        double[] x = noise(a.columns() * width);
        Vector y = view(noise(rows * width));
        backend.multiply(backend.matrix(a, width), 0.01, view(x), null, y);
        assertHolds(y, t -> 0.01 * row(a, x, width, t));
    }

    @ParameterizedTest
    @MethodSource("shapes")
    void multiplies(int rows, int pairs) {
        for (int width : new int[] {1, 3, pairs}) {
            Csr a = sparse(rows, rows + 5);
            double[] x = noise(a.columns() * width);
            double[] b = noise(rows * width);
            Matrix matrix = backend.matrix(a.withValues(a.values().clone()), width);
            Vector y = view(noise(b.length));
            backend.multiply(matrix, 2, view(x), null, y);
            assertHolds(y, t -> 2 * row(a, x, width, t));
            backend.multiply(matrix, -1, view(x), view(b), y);
            assertHolds(y, t -> b[t] - row(a, x, width, t));
            Csr other = a.withValues(noise(a.entries()));
            matrix.upload(other.values());
            backend.multiply(matrix, 1, view(x), y, y);
            assertHolds(y, t -> b[t] - row(a, x, width, t) + row(other, x, width, t));
            Vector back = view(noise(x.length));
            matrix.transpose().apply(view(b), back);
            Csr transposed = other.transpose();
            assertHolds(back, t -> row(transposed, b, width, t));
            backend.multiply(
                    backend.matrix(RowBuilder.build(rows, a.columns(), (i, row) -> {}), width), 1, view(x), null, y);
            assertHolds(y, t -> 0);
        }
    }

    @ParameterizedTest
    @MethodSource("shapes")
    void runsTheFusedKernels(int rows, int pairs) {
        runFusedKernels(rows, pairs);
        runFusedKernels(rows, pairs - 1);
    }

    private void runFusedKernels(int rows, int width) {
        Csr a = sparse(rows, rows);
        Csr mass = a.withValues(noise(a.entries()));
        double[] x = noise(rows * width);
        double[] b = noise(x.length);
        double[] old = noise(x.length);
        double[] diagonal = noise(rows);
        Matrix matrix = backend.matrix(a, width);
        Backend.Sweep sweep = new Backend.Sweep(matrix, backend.vector(diagonal), 0.3, 0.7);
        IntToDoubleFunction relaxed = t -> 1.3 * x[t] + 0.7 * diagonal[t / width] * (b[t] - row(a, x, width, t));
        Vector y = view(old);
        backend.relax(sweep, view(b), view(x), y, y);
        assertHolds(y, t -> relaxed.applyAsDouble(t) - 0.3 * old[t]);
        backend.relax(sweep, view(b), view(x), null, y);
        assertHolds(y, relaxed);
        if (width % 2 == 0) {
            backend.multiplyCoupled(matrix, matrix.withValues(mass.values()), sweep.inverseDiagonal(), view(x), y);
            assertHolds(
                    y,
                    t -> diagonal[t / width] * (row(a, x, width, t) - (t % 2 == 0 ? 0 : row(mass, x, width, t - 1))));
        }
        y.upload(x);
        backend.scaleRows(3, sweep.inverseDiagonal(), y, y);
        assertHolds(y, t -> 3 * diagonal[t / width] * x[t]);
    }

    @ParameterizedTest
    @CsvSource({"1, 2", "257, 3", "5003, 2"})
    void relaxesRowsWithTheirBlocks(int rows, int order) {
        int width = Backend.RowSweep.width(order);
        double[] numbers = noise(rows * width);
        double[] r = noise(2 * order * rows);
        double[] x = noise(r.length);
        double[] z = noise(r.length);
        double[] solved = solvedRows(numbers, order, r, x);
        Vector y = backend.vector(z.clone());
        backend.relaxRows(
                new Backend.RowSweep(backend.vector(numbers), order, 2, 3, 5),
                backend.vector(r),
                backend.vector(x),
                y,
                y);
        assertHolds(y, t -> 2 * x[t] + 3 * z[t] + 5 * solved[t]);
    }

    /** The smoothed projection's fixed points are those of the barrier, and its Newton step has the right slope. */
    @ParameterizedTest
    @ValueSource(strings = {"4", "inf"})
    void smoothsTheProjectionAsTheBarrierDoes(String upper) {
        DiscreteProblem problem = Problems.assemble(Problems.parse(Problems.CHANNEL, "control.upper=" + upper));
        int n = problem.space().controlSize();
        BoundKernels kernels = BoundKernels.on(backend, problem.cells(), 1);
        double[] u = random.doubles(n, 1e-5, 1e-3).toArray();
        double mu = 1e-8;
        Vector g = backend.vector(Arrays.stream(u).map(value -> mu / value).toArray());
        Vector gamma = backend.vector(random.doubles(n, 1, 2).toArray());
        Vector curvature = backend.vector(random.doubles(n, 0.1, 0.2).toArray());
        Vector shift = backend.vector(n);
        Vector sensitivity = backend.vector(n);
        kernels.smoothedModel(backend.vector(u), g, gamma, curvature, mu, shift, sensitivity);
        double[] own = curvature.toArray();
        // g balances the lower bound's barrier, so only the upper one's pushes.
        double[] scales = gamma.toArray();
        double top = problem.cells().projection().bounds().upper();
        assertArrayEquals(
                IntStream.range(0, n)
                        .mapToDouble(
                                k -> -mu / (top - u[k]) * (u[k] * u[k] + mu / scales[k]) / (own[k] * u[k] * u[k] + mu))
                        .toArray(),
                shift.toArray(),
                1e-10);
        Problems.assertClose(
                IntStream.range(0, n)
                        .mapToDouble(k -> 1 / (own[k] + mu / (u[k] * u[k])))
                        .toArray(),
                sensitivity.toArray(),
                1e-6);

        Vector multipliers = backend.vector(2 * n);
        Vector slope = backend.vector(n);
        Vector barrierSensitivity = backend.vector(n);
        BoundKernels.Barrier barrier = new BoundKernels.Barrier(mu, 0, 1);
        kernels.startMultipliers(backend.vector(u), backend.vector(n), mu, multipliers);
        kernels.barrierModel(backend.vector(u), g, multipliers, curvature, barrier, slope, barrierSensitivity);
        assertArrayEquals(new double[n], slope.toArray(), 1e-8);
        Problems.assertClose(sensitivity.toArray(), barrierSensitivity.toArray(), 1e-6);
    }

    /** With no other curvature, a point's own step goes downhill by its room over the caution, whatever its slope. */
    @ParameterizedTest
    @ValueSource(strings = {"4", "inf"})
    void cautionKeepsAStepWithinItsRoom(String upper) {
        DiscreteProblem problem = Problems.assemble(Problems.parse(Problems.CHANNEL, "control.upper=" + upper));
        int n = problem.space().controlSize();
        double top = problem.cells().projection().bounds().upper();
        double[] u = random.doubles(n, 0.01, 3.99).toArray();
        double[] g = noise(n);
        Vector slope = backend.vector(n);
        Vector step = backend.vector(n);
        BoundKernels.on(backend, problem.cells(), 1)
                .barrierModel(
                        backend.vector(u),
                        backend.vector(g),
                        backend.vector(new double[2 * n]),
                        backend.vector(new double[n]),
                        new BoundKernels.Barrier(0, 5, 2),
                        slope,
                        step);
        backend.scaleRows(-1, slope, step, step);
        Problems.assertClose(
                IntStream.range(0, n)
                        .mapToDouble(k -> (g[k] > 0 ? -u[k] : Math.min(top - u[k], 2 * (1 + u[k]))) / 5)
                        .toArray(),
                step.toArray(),
                1e-12);
    }

    @ParameterizedTest
    @CsvSource({"1", "85", "257", "9001"})
    void worksOnTheBlocksOfALayout(int size) {
        Layout layout = Layout.interleaved(0, size, List.of("a", "b", "c"));
        double[] x = noise(layout.size());
        Vector y = view(DoubleStream.generate(() -> Double.NaN).limit(x.length).toArray());
        for (int k = 0; k < 3; k++) {
            backend.addBlock(1, layout.block((k + 1) % 3), view(x), 0, layout.block(k), y);
        }
        assertHolds(y, t -> x[t / 3 * 3 + (t + 1) % 3]);
        y.upload(x);
        layout.scale(backend, new double[] {2, 3, 4}, y, y);
        backend.addBlock(5, layout.block(2), view(x), -1, layout.block(0), y);
        assertHolds(y, t -> t % 3 == 0 ? 5 * x[t + 2] - 2 * x[t] : (2 + t % 3) * x[t]);
        assertEquals(
                IntStream.range(0, size)
                        .mapToDouble(k -> 3 * x[3 * k + 1] * x[3 * k + 1])
                        .sum(),
                backend.dot(layout.block(1), view(x), y),
                1e-9);
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "255, 2", "258, 8", "2049, 9", "4096, 64", "70002, 3", "1100003, 1"})
    void combinesAndTakesInnerProducts(int size, int count) {
        double[][] terms = Stream.generate(() -> noise(size)).limit(count).toArray(double[][]::new);
        Vector[] vectors = Arrays.stream(terms).map(this::view).toArray(Vector[]::new);
        double[] x = noise(size);
        double[] weights = noise(size);
        double[] sums = new double[count];
        backend.dots(vectors, count, view(weights), view(x), sums);
        for (int j = 0; j < sums.length; j++) {
            double[] term = terms[j];
            assertEquals(
                    IntStream.range(0, size)
                            .mapToDouble(t -> term[t] * weights[t] * x[t])
                            .sum(),
                    sums[j],
                    1e-10);
        }
        double[] factors = noise(count);
        Vector y = vectors[count - 1];
        backend.combine(factors, vectors, count, y);
        backend.add(1, y, 2, view(x), y);
        assertHolds(
                y,
                t -> 2 * x[t]
                        + IntStream.range(0, count)
                                .mapToDouble(k -> factors[k] * terms[k][t])
                                .sum());
        backend.zero(y);
        assertHolds(y, t -> 0);
    }

    @Test
    void aReplayedOperatorSeesNewVectorsAndNewValues() {
        Csr a = sparse(300, 300);
        Matrix matrix = backend.matrix(a, 2);
        Vector in = backend.vector(600);
        Vector y = backend.vector(600);
        Runnable replayed = backend.replayed(() -> backend.multiply(matrix, 1, in, null, y));
        for (int round = 0; round < 2; round++) {
            Csr now = a.withValues(noise(a.entries()));
            matrix.upload(now.values());
            double[] x = noise(600);
            in.upload(x);
            replayed.run();
            assertHolds(y, t -> row(now, x, 2, t));
        }
    }

    static Stream<String> discretizations() {
        return Stream.of(
                        "mesh.cells=9",
                        "mesh.shape=cube mesh.cells=3 target.velocity=[y,x,z] boundary.left.velocity=[1,0,y]")
                .flatMap(mesh -> Stream.of(Element.values())
                        .flatMap(element -> Stream.of(Scheme.values())
                                .map(scheme -> mesh + " discretization.element=" + element + " discretization.scheme="
                                        + scheme)));
    }

    private static DiscreteProblem problem(String overrides) {
        Study study = Problems.parse(
                Problems.CHANNEL,
                overrides + " control.alpha=0.3 control.prior=x"
                        + " control.region=y>0.2 target.region=x<0.8 control.upper=1.5");
        Shape shape = study.problem().mesh().dimension() == 2 ? Shape.SQUARE : Shape.CUBE;
        return Problems.assemble(Meshes.on(study, Meshes.jittered(shape, shape == Shape.CUBE ? 3 : 9, 1)));
    }

    @ParameterizedTest
    @MethodSource("discretizations")
    void projectsAsTheFormulaSays(String overrides) {
        DiscreteProblem problem = problem(overrides);
        FlowSpace space = problem.space();
        double[] x = noise(space.size());
        Vector control = backend.vector(space.controlSize());
        Vector sensitivity = backend.vector(space.controlSize());
        CellKernels kernels = CellKernels.on(backend, problem.cells());
        kernels.products(backend.vector(x), control);
        kernels.project(control, control, sensitivity);
        double[] wanted = problem.cells().prior().clone();
        Quadrature rule = space.basis().rule();
        CellFlow flow = new CellFlow(space, Slice.of(x));
        for (int k = 0; k < space.mesh().cellCount() * rule.size(); k++) {
            flow.moveTo(k / rule.size());
            double[] at = rule.point(k % rule.size());
            double product = IntStream.range(0, space.dimension())
                    .mapToDouble(c -> flow.velocityAt(at, 2 * c) * flow.velocityAt(at, 2 * c + 1))
                    .sum();
            wanted[space.isFullyDiscrete() ? k / rule.size() : k] +=
                    (space.isFullyDiscrete() ? rule.weights()[k % rule.size()] : 1) * product / 0.3;
        }
        CellProblem cells = problem.cells();
        assertHolds(control, k -> cells.isControlled(k) ? Math.min(1.5, Math.max(0, wanted[k])) : cells.priorAt(k));
        assertHolds(sensitivity, k -> cells.isControlled(k) && wanted[k] > 0 && wanted[k] < 1.5 ? 1 / 0.3 : 0);
    }

    @ParameterizedTest
    @MethodSource("discretizations")
    void everyKernelMatchesTheCpu(String overrides) {
        DiscreteProblem problem = problem(overrides);
        for (KernelComparison.Result result : Parallel.with(3, () -> KernelComparison.of(backend, problem))) {
            assertEquals(0, result.difference(), result.tolerance() / 10, result.name());
        }
    }
}
