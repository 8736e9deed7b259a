package brinkopt.optimize.linear;

import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.direct.Blocks;
import brinkopt.linalg.direct.DirectSolver;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Outcome;
import java.util.function.Function;

/** Solves Newton systems with a direct solver. That runs on the host, whatever the backend. */
final class Factorization implements SystemSolver {
    private final NewtonOperator matrix;
    private final AssembledSystem system;
    private final DirectSolver solver;
    private final Vector weights;
    private double[] scales = new double[0];

    Factorization(NewtonOperator matrix, AssembledSystem system, Function<Blocks, DirectSolver> kind, Vector weights) {
        this.matrix = matrix;
        this.system = system;
        this.solver = kind.apply(system.blocks());
        this.weights = weights;
    }

    @Override
    public void prepare() {
        scales = system.scales(weights.read());
        solver.factorize(system.matrix(matrix.linearization(), scales));
    }

    @Override
    public Outcome solve(Preconditioner unused, Vector b, Vector x, double[] fieldScales, Accuracy accuracy) {
        x.upload(system.flow(solver.solve(system.rightSide(b.read(), scales)), scales));
        return new Outcome(0, 0);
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
