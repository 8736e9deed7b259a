package brinkopt.cli;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Interval;
import brinkopt.fem.kernels.BoundKernels;
import brinkopt.fem.kernels.CellKernels;
import brinkopt.fem.kernels.CellResidual;
import brinkopt.fem.kernels.ConvectionKernels;
import brinkopt.fem.kernels.Permeability;
import brinkopt.fem.kernels.Response;
import brinkopt.fem.kernels.SetUpKernels;
import brinkopt.fem.kernels.StabilizationKernels;
import brinkopt.fem.kernels.VariationKernels;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Rounded;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.model.discrete.DiscreteProblem;
import brinkopt.runtime.Stopwatch;
import brinkopt.sparse.Csr;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Runs each operation of a backend on the same input as the CPU, on the matrices of a small problem. */
public final class KernelComparison {
    /** The largest difference from the CPU relative to the largest result, the two times, and what may differ. */
    public record Result(String name, double difference, double cpuSeconds, double seconds, double tolerance) {}

    /** Two backends differ by the order of their sums alone. */
    private static final double DOUBLE_TOLERANCE = 1e-11;

    /** The same in single precision: about a hundred roundings. */
    private static final double SINGLE_TOLERANCE = 1e-5;

    private record Task(String name, Runnable work, Supplier<double[]> output, double tolerance) {
        Task(String name, Runnable work, Supplier<double[]> output) {
            this(name, work, output, DOUBLE_TOLERANCE);
        }
    }

    private KernelComparison() {}

    public static List<Result> of(Backend backend, DiscreteProblem problem) {
        List<Task> reference = tasks(new CpuBackend(), problem);
        List<Task> tasks = tasks(backend, problem);
        List<Result> results = new ArrayList<>();
        for (int k = 0; k < tasks.size(); k++) {
            double cpuSeconds = time(reference.get(k).work, () -> {});
            double seconds = time(tasks.get(k).work, backend::synchronize);
            double difference = difference(
                    reference.get(k).output.get(), tasks.get(k).output.get());
            results.add(new Result(tasks.get(k).name, difference, cpuSeconds, seconds, tasks.get(k).tolerance));
        }
        return results;
    }

    public static double difference(double[] expected, double[] found) {
        double largest = Double.MIN_NORMAL;
        double worst = 0;
        for (int i = 0; i < expected.length; i++) {
            largest = Math.max(largest, Math.abs(expected[i]));
            worst = Math.max(worst, Math.abs(expected[i] - found[i]));
        }
        return worst / largest;
    }

    /** The second of two runs. */
    private static double time(Runnable work, Runnable wait) {
        work.run();
        wait.run();
        Stopwatch watch = Stopwatch.start();
        work.run();
        wait.run();
        return watch.seconds();
    }

    private static List<Task> tasks(Backend on, DiscreteProblem problem) {
        return Stream.of(
                        flowTasks(on, problem),
                        boundTasks(on, problem),
                        variationTasks(on, problem),
                        preconditionerTasks(on, problem),
                        setUpTasks(on, problem))
                .flatMap(List::stream)
                .toList();
    }

    private static List<Task> flowTasks(Backend on, DiscreteProblem problem) {
        FlowSpace space = problem.space();
        Random random = new Random(1);
        IntFunction<Vector> noise =
                size -> on.vector(random.doubles(size, -1, 1).toArray());
        Vector x = noise.apply(space.size());
        Vector y = noise.apply(space.size());
        Vector v = x.slice(0, space.velocitySize());
        Vector w = y.slice(0, space.velocitySize());
        Vector b = noise.apply(space.velocitySize());
        Vector byNode = noise.apply(space.nodeCount());
        Vector control = on.vector(space.controlSize());
        Vector products = on.vector(space.controlSize());
        Vector sensitivity = on.vector(space.controlSize());
        Matrix a = on.matrix(problem.stokes().stiffness(), space.width());
        Matrix single = on.matrix(problem.stokes().stiffness(), 1);
        Matrix mass = a.withValues(problem.observationMass().values());
        CellKernels cells = CellKernels.on(on, problem.cells());
        Vector in = on.vector(v.size());
        Vector out = on.vector(v.size());
        Runnable work = on.replayed(() -> on.multiply(mass, 1, in, in, out));
        Preconditioner replayed = (from, to) -> {
            on.scale(1, from, in);
            work.run();
            on.scale(1, out, to);
        };
        Vector rows = noise.apply(space.nodeCount() * Backend.RowSweep.width(space.dimension()));
        Block state = space.layout().byField().block(FlowSpace.STATE);
        Block adjoint = space.layout().byField().block(FlowSpace.ADJOINT);
        CellResidual parts = new CellResidual(
                control, 2, Arrays.copyOf(new double[] {0.5, 0, 3}, space.dimension()), noise.apply(space.size()));
        double[][] host = {new double[3]};
        return List.of(
                new Task(
                        "product with one vector",
                        () -> on.multiply(single, 2, byNode, null, w.slice(0, byNode.size())),
                        y::toArray),
                new Task("product with many vectors", () -> on.multiply(a, -1, v, b, w), y::toArray),
                new Task("coupled product", () -> on.multiplyCoupled(a, mass, byNode, v, w), y::toArray),
                new Task("smoother", () -> on.relax(new Backend.Sweep(a, byNode, 0.3, 0.7), b, v, w, w), y::toArray),
                new Task("row scaling", () -> on.scaleRows(2, byNode, v, w), y::toArray),
                new Task("update of a block", () -> on.addBlock(2, state, x, 3, adjoint, y), y::toArray),
                new Task(
                        "linear combination",
                        () -> on.combine(new double[] {1, 2, 3}, new Vector[] {v, b, w}, 3, w),
                        y::toArray),
                new Task("update in place", () -> on.add(1, y, 0.5, x, y), y::toArray),
                new Task("inner products", () -> on.dots(new Vector[] {v, b, w}, 3, b, v, host[0]), () -> host[0]),
                new Task("inner product of a block", () -> host[0][0] = on.dot(adjoint, x, x), () -> host[0]),
                new Task("graph replay", () -> replayed.apply(v, w), y::toArray),
                new Task(
                        "block smoother",
                        () -> on.relaxRows(new Backend.RowSweep(rows, space.dimension(), 0.3, -0.2, 0.7), b, v, w, w),
                        y::toArray),
                new Task("change of y.z", () -> cells.productChanges(x, y, products), products::toArray),
                new Task("y.z at control points", () -> cells.products(x, products), products::toArray),
                new Task("projection", () -> cells.project(products, control, sensitivity), control::toArray),
                new Task("active sets", () -> cells.project(products, control, sensitivity), sensitivity::toArray),
                new Task("element residuals", () -> cells.subtractDrag(x, control, y), y::toArray),
                new Task("estimator terms", () -> host[0] = cells.integrals(x, parts), () -> byTerm(host[0])));
    }

    /** What a new control or flow changes, cell by cell. */
    private static List<Task> setUpTasks(Backend on, DiscreteProblem problem) {
        FlowSpace space = problem.space();
        int cells = space.mesh().cellCount();
        int d = space.dimension();
        Random random = new Random(4);
        IntFunction<Vector> positive =
                size -> on.vector(random.doubles(size, 0.1, 1).toArray());
        SetUpKernels kernels = SetUpKernels.beside(CellKernels.on(on, problem.cells()), problem.stokes());
        ConvectionKernels convection = ConvectionKernels.beside(kernels, problem.stokes());
        Vector x = positive.apply(space.size());
        Vector v = positive.apply(space.velocitySize());
        // W is only applied to steps, which are zero at the fixed nodes.
        on.scaleRows(1, on.vector(space.free()), v, v);
        Vector y = on.vector(v.size());
        Vector control = positive.apply(space.controlSize());
        Vector means = on.vector(cells);
        Vector values = on.vector(problem.stokes().stiffness().entries());
        Vector blocks = on.vector(convection.count() * ConvectionKernels.blockSize(d, 2));
        Vector rows = on.vector(space.nodeCount() * (1 + d * d));
        Vector laplacian = on.vector(problem.stokes().pressurePattern().rows().entries());
        Response response = new Response(on.vector(cells), on.vector(d * cells));
        Permeability permeability = new Permeability(on.vector(2 * cells), positive.apply(cells), response);
        Vector flow = on.vector(x.size());
        VectorPool pool = new VectorPool(on);
        // At this density no cell resolves the flow.
        StabilizationKernels.At stabilized = StabilizationKernels.beside(kernels, problem.stokes(), null)
                .at(1e5, x, positive.apply(cells), pool.lease());
        return List.of(
                new Task("drag matrix", () -> kernels.addMass(control, values), values::toArray),
                new Task(
                        "product with W",
                        () -> {
                            try (VectorPool.Lease memory = pool.lease()) {
                                kernels.coupling(x, control, memory).product().accept(v, y);
                            }
                        },
                        y::toArray),
                new Task("means on cells", () -> kernels.cellMeans(control, means), means::toArray),
                new Task(
                        "response",
                        () -> {
                            kernels.cellMeans(control, response.drags());
                            kernels.response(x, response.drags(), response.directions());
                        },
                        response.drags()::toArray),
                new Task("shift", () -> kernels.shift(response, null, rows), rows::toArray),
                new Task("speeds", () -> kernels.addSpeeds(v, 1, permeability), permeability.speeds()::toArray),
                new Task("pressure Laplacian", () -> kernels.laplacian(permeability, laplacian), laplacian::toArray),
                new Task("convection", () -> convection.assemble(2, x, blocks), () -> convection.expanded(blocks)),
                new Task("product with the convection", () -> convection.addProduct(3, blocks, x, flow), flow::toArray),
                new Task("stabilisation", () -> stabilized.gradient(flow, null), flow::toArray),
                new Task(
                        "product with the stabilisation",
                        () -> stabilized.derivative(x, means, 3, flow, null),
                        flow::toArray));
    }

    /** The set-up of a preconditioner, and its work in single precision. */
    private static List<Task> preconditionerTasks(Backend on, DiscreteProblem problem) {
        Csr entries = problem.stokes().stiffness();
        int n = entries.rows();
        int order = problem.space().dimension();
        Random random = new Random(3);
        Matrix a = on.matrix(entries, 2 * order);
        Matrix coarse = a.withValues(new double[entries.entries()]);
        Rounded rounded = on.rounded(a);
        Vector inverse = on.vector(n);
        double[] tensors = new double[n * (1 + order * order)];
        Arrays.setAll(tensors, k -> 1 + k / (1 + order * order) % 3);
        Vector shift = on.vector(tensors);
        Vector given = on.vector(random.doubles(2L * order * n, -1, 1).toArray());
        Vector diagonal = on.vector(n, Precision.SINGLE);
        Vector rows = on.vector(n * Backend.RowSweep.width(order), Precision.SINGLE);
        Vector x = on.vector(given.size(), Precision.SINGLE);
        Vector y = on.vector(given.size(), Precision.SINGLE);
        BiFunction<String, Runnable, Task> single =
                (name, work) -> new Task(name + ", single", work, y::toArray, SINGLE_TOLERANCE);
        return List.of(
                new Task("row sums", () -> on.inverseRowSums(a, null, inverse), inverse::toArray),
                new Task("coarse matrix", () -> on.galerkin(a, a, a, coarse), coarse.values()::toArray),
                new Task(
                        "shifted rows",
                        () -> on.shiftRows(order, inverse, shift, new Backend.Blend(0.6, 0.3), rows),
                        rows::toArray,
                        SINGLE_TOLERANCE),
                new Task("rounding", () -> on.scale(1, given, x), x::toArray, SINGLE_TOLERANCE),
                new Task("rounding", () -> on.scale(1, inverse, diagonal), diagonal::toArray, SINGLE_TOLERANCE),
                single.apply("product", () -> on.multiply(rounded, -1, x, x, y)),
                single.apply("smoother", () -> on.relax(new Backend.Sweep(rounded, diagonal, 0.3, 0.7), x, x, y, y)),
                single.apply("row scaling", () -> on.scaleRows(2, diagonal, x, y)),
                single.apply(
                        "block smoother",
                        () -> on.relaxRows(new Backend.RowSweep(rows, order, 0.3, -0.2, 0.7), x, x, y, y)));
    }

    private static List<Task> boundTasks(Backend on, DiscreteProblem problem) {
        int n = problem.space().controlSize();
        Random random = new Random(2);
        Interval bounds = problem.cells().projection().bounds();
        Vector u = on.vector(random.doubles(n, bounds.lower(), bounds.upper()).toArray());
        Vector g = on.vector(random.doubles(n, -9, 9).toArray());
        Vector gamma = on.vector(random.doubles(n, 2, 3).toArray());
        Vector curvature = on.vector(random.doubles(n, 1, 2).toArray());
        Vector multipliers = on.vector(2 * n);
        Vector first = on.vector(n);
        Vector second = on.vector(n);
        BoundKernels kernels = BoundKernels.on(on, problem.cells(), 3);
        Supplier<double[]> both = () -> DoubleStream.concat(Arrays.stream(first.read()), Arrays.stream(second.read()))
                .toArray();
        List<Task> tasks = new ArrayList<>();
        for (BoundKernels.Measure measure : BoundKernels.Measure.values()) {
            tasks.add(new Task("measures of the control", () -> kernels.measure(measure, u, g, first), first::toArray));
        }
        tasks.addAll(List.of(
                new Task("projected step", () -> kernels.project(u, g, gamma, first), first::toArray),
                new Task(
                        "first multipliers",
                        () -> kernels.startMultipliers(u, g, 0.1, multipliers),
                        multipliers::toArray),
                new Task(
                        "barrier step",
                        () -> kernels.barrierModel(
                                u, g, multipliers, curvature, new BoundKernels.Barrier(0.1, 2, 1.1), first, second),
                        both),
                new Task(
                        "smoothed step", () -> kernels.smoothedModel(u, g, gamma, curvature, 0.1, first, second), both),
                new Task(
                        "step of multipliers",
                        () -> kernels.advance(new BoundKernels.Advance(0.1, 0.05, 0.5, 1.1, 2), g, u, multipliers),
                        multipliers::toArray),
                new Task("step of the control", () -> {}, u::toArray)));
        return tasks;
    }

    /** On the graph of the vertices, some of which stand for cells that are not controlled. */
    private static List<Task> variationTasks(Backend on, DiscreteProblem problem) {
        Csr graph = problem.stokes().pressureMass();
        int n = graph.rows();
        IntStream.range(0, n).forEach(i -> graph.values()[graph.find(i, i)] = 0);
        Random random = new Random(4);
        double[] volumes =
                random.doubles(n, -0.2, 1).map(volume -> Math.max(volume, 0)).toArray();
        VariationKernels kernels = VariationKernels.on(
                on,
                new VariationKernels.Graph(
                        graph, volumes, 2, new VariationKernels.Bulk(0.3, 0.2, 0.1, 0.5, 5), 0.05, 0.1));
        Vector[] v = Stream.generate(() -> on.vector(random.doubles(n, 1, 9).toArray()))
                .limit(6)
                .toArray(Vector[]::new);
        Vector duals = on.vector(graph.entries());
        Vector values = on.vector(graph.entries());
        Supplier<double[]> results = () -> Stream.of(v[2], v[3], v[4], v[5], values)
                .flatMapToDouble(vector -> Arrays.stream(vector.read()))
                .toArray();
        return List.of(
                new Task("total variation", () -> kernels.evaluate(v[0], v[2], v[3], v[4]), results),
                new Task("step of its duals", () -> kernels.advance(v[0], v[1], duals), duals::toArray),
                new Task("its Hessian", () -> kernels.linearize(v[0], duals, v[5], values, v[2], v[3]), results));
    }

    /** The terms differ by orders of magnitude, and their logarithms make each count alike. */
    private static double[] byTerm(double[] terms) {
        return Arrays.stream(terms).map(term -> Math.log(term + 1e-12)).toArray();
    }
}
