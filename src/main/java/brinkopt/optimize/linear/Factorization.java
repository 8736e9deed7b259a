package brinkopt.optimize.linear;

import brinkopt.linalg.Precision;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.direct.Blocks;
import brinkopt.linalg.direct.DirectSolver;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Outcome;
import java.util.function.Function;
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

    Factorization(
            NewtonOperator matrix, AssembledSystem system, Function<Blocks, DirectSolver> kind, Workspace shared) {
        this.matrix = matrix;
        this.system = system;
        this.solver = kind.apply(system.blocks());
        this.shared = shared;
    }

    @Override
    public void prepare() {
        scales = system.scales(shared.weights.read());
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
