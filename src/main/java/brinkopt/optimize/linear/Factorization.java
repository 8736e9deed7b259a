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
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.runtime.HostWork;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves Newton systems with a direct solver for each experiment. That runs on the host, whatever the backend. Where
 * the matrix ties cells or experiments together, the factors are those of a stand-in, and precondition GMRES.
 */
final class Factorization implements SystemSolver {
    private final Backend backend;
    private final NewtonOperator matrix;
    private final Vector weights;
    private final Method method;
    private final HostWork host;
    private final List<AssembledSystem> systems = new ArrayList<>();
    private final List<DirectSolver> solvers = new ArrayList<>();
    private boolean factorized;
    private @Nullable GmresSolver gmres;

    /** It does nothing until it first solves. A team always takes its own MUMPS. */
    Factorization(Backend backend, NewtonOperator matrix, Vector weights, Method method, HostWork host) {
        this.backend = backend;
        this.matrix = matrix;
        this.weights = weights;
        this.method = method;
        this.host = host;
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
    public void prepare() {
        factorized = false;
    }

    private boolean factorize() {
        Subdomain part = matrix.model.space().subdomain();
        for (int k = 0; k < matrix.flows.size(); k++) {
            if (k == solvers.size()) {
                AssembledSystem system = new AssembledSystem(matrix.flows.get(k), false);
                Function<Blocks, DirectSolver> alone = method == Method.MUMPS ? Mumps::new : SparseLdl::new;
                solvers.add(part == null ? alone.apply(system.blocks()) : shared(part, system.places()));
                systems.add(system);
            }
            systems.get(k).scaleBy(matrix.model.of(k, weights).read());
            solvers.get(k).factorize(systems.get(k).matrix());
        }
        return true;
    }

    @Override
    public Outcome solve(Preconditioner unused, Vector b, Vector x, double[] fieldScales, Accuracy accuracy) {
        factorized = factorized || host.run(this::factorize);
        Preconditioner substitution = matrix.byExperiment(IntStream.range(0, systems.size())
                .mapToObj(k -> (r, y) -> y.upload(
                        systems.get(k).flow(solvers.get(k).solve(systems.get(k).rightSide(r.read()))))));
        if (matrix.hasExactEntries()) {
            substitution.apply(b, x);
            return new Outcome(0, 0);
        }
        gmres = gmres == null ? new GmresSolver(backend, matrix, weights, Precision.DOUBLE) : gmres;
        return gmres.solve(substitution, b, x, fieldScales, accuracy.after(0));
    }

    @Override
    public Footprint footprint() {
        return new Footprint(
                solvers.stream().mapToLong(DirectSolver::entries).sum(),
                solvers.stream().mapToLong(DirectSolver::nativeBytes).sum());
    }

    @Override
    public void close() {
        solvers.forEach(DirectSolver::close);
    }
}
