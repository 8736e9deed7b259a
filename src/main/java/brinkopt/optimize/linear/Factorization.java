package brinkopt.optimize.linear;

import brinkopt.fem.Subdomain;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.SharedSolver;
import brinkopt.linalg.Team;
import brinkopt.linalg.Vector;
import brinkopt.linalg.direct.DirectSolver;
import brinkopt.linalg.direct.Mumps;
import brinkopt.linalg.direct.SparseLdl;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.sparse.Csr;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Solves Newton systems with a direct solver. That runs on the host, whatever the backend. Where the matrix ties cells
 * together, its factors are those of a stand-in, and precondition GMRES.
 */
final class Factorization implements SystemSolver {
    private final NewtonOperator matrix;
    private final AssembledSystem system;
    private final DirectSolver solver;
    private final Workspace shared;
    private @Nullable GmresSolver gmres;
    private double[] scales = new double[0];

    /** A team always takes its own MUMPS. */
    Factorization(Workspace shared, Method method) {
        this.shared = shared;
        matrix = shared.matrix;
        system = new AssembledSystem(
                shared.stokes, shared.model.misfit().scalarHessian(), shared.layout, AssembledSystem.Order.BY_NODES);
        Subdomain part = shared.space.subdomain();
        solver = part != null
                ? shared(part)
                : method == Method.MUMPS ? new Mumps(system.blocks()) : new SparseLdl(system.blocks());
    }

    private DirectSolver shared(Subdomain part) {
        Team team = shared.backend.team();
        int[] places = system.places();
        SharedSolver factors = team.factorization(team.halo(
                shared.space.whole().size(),
                Arrays.stream(places)
                        .map(place -> part.place(shared.layout, place))
                        .toArray(),
                k -> part.owns(shared.layout, places[k])));
        return new DirectSolver() {
            @Override
            public void factorize(Csr entries) {
                factors.setMatrix(entries);
            }

            @Override
            public double[] solve(double[] b) {
                return factors.solve(b);
            }

            @Override
            public long entries() {
                return factors.entries();
            }
        };
    }

    @Override
    public void prepare() {
        scales = system.scales(shared.weights.read());
        shared.space.halos().update(shared.layout, scales);
        solver.factorize(system.matrix(matrix.linearization(), scales));
    }

    @Override
    public Outcome solve(Preconditioner unused, Vector b, Vector x, double[] fieldScales, Accuracy accuracy) {
        if (matrix.hasExactEntries()) {
            substitute(b, x);
            return new Outcome(0, 0);
        }
        gmres = gmres == null ? new GmresSolver(shared.backend, matrix, shared.weights, Precision.DOUBLE) : gmres;
        return gmres.solve(this::substitute, b, x, fieldScales, accuracy.after(0));
    }

    private void substitute(Vector b, Vector x) {
        x.upload(system.flow(solver.solve(system.rightSide(b.read(), scales)), scales));
    }

    @Override
    public Footprint footprint() {
        return new Footprint(solver.entries(), solver.nativeBytes());
    }

    @Override
    public void close() {
        solver.close();
    }
}
