package brinkopt.model.results;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.kernels.CellData;
import brinkopt.fem.kernels.CellFields;
import brinkopt.model.discrete.Observation;
import brinkopt.model.statement.Measured;
import brinkopt.model.statement.Problem;
import java.util.Arrays;

/** The share of the domain that is observed, and the one on which the control acts. */
public record Coverage(double observed, double controlled) {
    /** Evaluates all data on a mesh, and so also finds the formulas that fail there. */
    public static Coverage of(Problem problem, FlowSpace space) {
        double[][] shares = new double[2][space.mesh().cellCount()];
        CellFields fields = problem.fields();
        space.cells().each(() -> {
            CellData data = new CellData(fields, space);
            return cell -> {
                double[][] given = data.sample(cell);
                shares[0][cell] = space.basis().rule().mean(given[CellData.OBSERVED]);
                shares[1][cell] = space.basis().rule().mean(given[CellData.CONTROLLED]);
            };
        });
        Measured measured = problem.target().measured();
        if (measured == null || !problem.target().comparesRows()) {
            return new Coverage(space.mean(shares[0]), space.mean(shares[1]));
        }
        double[] seen = Observation.of(problem, space, measured.rows(), measured.kind())
                .velocities(problem.target().region(), new double[space.size()]);
        double rows = (double) Arrays.stream(seen).filter(Double::isFinite).count() / space.dimension();
        return new Coverage(
                Math.min(1, rows * measured.volume() * space.meanTurn() / space.measure()), space.mean(shares[1]));
    }
}
