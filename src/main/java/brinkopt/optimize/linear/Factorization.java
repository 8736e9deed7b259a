package brinkopt.optimize.linear;

import brinkopt.fem.FlowLayout;
import brinkopt.fem.Subdomain;
import brinkopt.linalg.Backend;
import brinkopt.linalg.DirectSolver;
import brinkopt.linalg.Halo;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.direct.Blocks;
import brinkopt.linalg.direct.Mumps;
import brinkopt.linalg.direct.SparseLdl;
import brinkopt.linalg.direct.SparseLu;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.discrete.Lagrangian;
import brinkopt.runtime.HostWork;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves Newton systems with a direct solver for each experiment. That runs on the host, whatever the backend. Where
 * the matrix ties cells or experiments together, the factors are those of a stand-in, and precondition GMRES.
 */
final class Factorization implements SystemSolver {
    /** Old factors may precondition so many iterations, which take less than half as long as new factors. */
    private static final int KEPT_ITERATIONS = 10;

    private final Backend backend;
    private final NewtonOperator matrix;
    private final Vector weights;
    private final Method method;
    private final HostWork host;
    private final List<AssembledSystem> systems = new ArrayList<>();
    private final List<DirectSolver> solvers = new ArrayList<>();
    private int factorizations;

    /** Whether the factors are those of the present matrix. */
    private boolean factorized;
    /** Whether the next matrix tries them first. As a last resort they are kept, unless that has just failed. */
    private boolean kept;

    private @Nullable GmresSolver gmres;

    /** It does nothing until it first solves. A team always takes its own MUMPS. */
    Factorization(Backend backend, NewtonOperator matrix, Vector weights, Method method, HostWork host) {
        this.backend = backend;
        this.matrix = matrix;
        this.weights = weights;
        this.method = method;
        this.host = host;
    }

    /** Inertia leaves the state's own matrix symmetric only in its pattern. */
    private DirectSolver alone(Blocks blocks) {
        boolean symmetric =
                matrix.model.isLinear() || matrix.flows.get(0).layout.fields() > 1;
        return method == Method.MUMPS
                ? new Mumps(blocks, symmetric)
                : symmetric ? new SparseLdl(blocks) : new SparseLu(blocks);
    }

    private DirectSolver shared(Subdomain part, int[] places) {
        FlowLayout layout = matrix.flows.get(0).layout;
        int[] inWhole =
                Arrays.stream(places).map(place -> part.place(layout, place)).toArray();
        Halo halo =
                backend.team().halo(matrix.model.space().whole().size(), inWhole, k -> part.owns(layout, places[k]));
        return backend.team().factorization(halo);
    }

    @Override
    public boolean prepare(Lagrangian at) {
        factorized = false;
        return false;
    }

    private boolean factorize() {
        Subdomain part = matrix.model.space().subdomain();
        for (int k = 0; k < matrix.flows.size(); k++) {
            if (k == solvers.size()) {
                AssembledSystem system = new AssembledSystem(matrix.flows.get(k), false);

                solvers.add(part == null ? alone(system.blocks()) : shared(part, system.places()));
                systems.add(system);
            }
            systems.get(k).scaleBy(matrix.model.of(k, weights).read());
            factorizations++;
            solvers.get(k).factorize(systems.get(k).matrix());
        }
        return true;
    }

    @Override
    public Outcome solve(Preconditioner unused, Vector b, Vector x, double[] fieldScales, Accuracy accuracy) {
        int spent = 0;
        boolean tried = kept && !factorized && matrix.hasExactEntries();
        if (tried) {
            Outcome outcome = iterate(b, x, fieldScales, accuracy.within(KEPT_ITERATIONS));
            if (outcome.reduction() <= accuracy.reduction()) {
                return outcome;
            }
            spent = outcome.iterations();
        }
        if (!factorized) {
            kept = false;
            factorized = host.run(this::factorize);
            kept = method.isIterative() && !tried;
        }
        if (method.isIterative() || !matrix.hasExactEntries()) {
            Outcome outcome = iterate(b, x, fieldScales, accuracy);
            return new Outcome(spent + outcome.iterations(), outcome.reduction());
        }
        inverse(DirectSolver::solve).apply(b, x);
        return new Outcome(0, 0);
    }

    private Outcome iterate(Vector b, Vector x, double[] fieldScales, Accuracy accuracy) {
        gmres = gmres == null ? new GmresSolver(backend, matrix, weights, Precision.DOUBLE) : gmres;
        return gmres.solve(inverse(DirectSolver::substitute), b, x, fieldScales, accuracy.after(0));
    }

    private Preconditioner inverse(BiFunction<DirectSolver, double[], double[]> solve) {
        return matrix.byExperiment(IntStream.range(0, systems.size()).mapToObj(k -> (r, y) -> {
            AssembledSystem system = systems.get(k);
            y.upload(system.flow(solve.apply(solvers.get(k), system.rightSide(r.read()))));
        }));
    }

    @Override
    public Footprint footprint() {
        return new Footprint(
                solvers.stream().mapToLong(DirectSolver::entries).sum(),
                solvers.stream().mapToLong(DirectSolver::nativeBytes).sum(),
                factorizations);
    }

    @Override
    public void close() {
        solvers.forEach(DirectSolver::close);
    }
}
