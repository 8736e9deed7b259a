package brinkopt.adapt;

import brinkopt.fem.CellFlow;
import brinkopt.fem.CellMeans;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Halos;
import brinkopt.fem.PressureModes;
import brinkopt.fem.Quadrature;
import brinkopt.formula.Field;
import brinkopt.model.results.Solution;
import brinkopt.model.statement.ExactSolution;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.stream.DoubleStream;

/** The distances from a known solution: velocities in the H¹ seminorm, the rest in L². */
public record Errors(double velocity, double pressure, double adjointVelocity, double adjointPressure, double control) {
    private static final int PRESSURE = 2;
    private static final int CONTROL = 4;
    /** The means of the pressure errors, apart from their variation in the cell: a free constant is no error. */
    private static final int OFFSET = 5;

    private static final int TERMS = 7;

    public static Errors of(Solution solution, ExactSolution exact) {
        FlowSpace space = solution.space();
        double[] terms = new double[space.mesh().cellCount() * TERMS];
        Halos halos = space.halos();
        halos.team().together(() -> {
            space.cells().each(() -> {
                IntConsumer integrator = integrator(solution, exact.errorTerms(), terms);
                return cell -> {
                    if (halos.cells().owns(cell)) {
                        integrator.accept(cell);
                    }
                };
            });
            return terms;
        });
        double[] sums = new double[OFFSET];
        PressureModes modes = space.modes();
        double[] offsets = new double[2 * modes.parts()];
        for (int cell = 0; cell < space.mesh().cellCount(); cell++) {
            Kernels.PLAIN.axpy(1, terms, cell * TERMS, sums, 0, OFFSET);
            int part = modes.part(space.mesh().vertex(cell, 0));
            double share = modes.isEnclosed(part) ? space.volume(cell) / modes.measure(part) : 0;
            Kernels.PLAIN.axpy(share, terms, cell * TERMS + OFFSET, offsets, 2 * part, 2);
        }
        halos.team().sum(offsets);
        for (int k = 0; k < 2 * space.mesh().cellCount(); k++) {
            double offset = offsets[2 * modes.part(space.mesh().vertex(k / 2, 0)) + k % 2];
            double mean = terms[k / 2 * TERMS + OFFSET + k % 2] - offset;
            sums[PRESSURE + k % 2] += halos.cells().owns(k / 2) ? space.volume(k / 2) * mean * mean : 0;
        }
        halos.team().sum(sums);
        Arrays.setAll(sums, k -> Math.sqrt(sums[k]));
        return new Errors(sums[0], sums[PRESSURE], sums[1], sums[PRESSURE + 1], sums[CONTROL]);
    }

    private static IntConsumer integrator(Solution solution, Field exact, double[] terms) {
        FlowSpace space = solution.space();
        int d = space.dimension();
        Quadrature rule = space.basis().rule();
        CellMeans means = space.means();
        Field.Sampler sampler = exact.checkedSampler(rule.size());
        CellFlow flow = new CellFlow(space, Slice.of(solution.flow()));
        double[][] points = flow.rows(d);
        double[][] rows = flow.rows(exact.components());
        return cell -> {
            rule.map(flow.moveTo(cell).simplex(), points);
            sampler.sample(points, rule.size(), rows);
            double volume = space.volume(cell);
            for (int field = 0; field < 2; field++) {
                for (int k = 0; k < d * d; k++) {
                    flow.addDerivative(-1, 2 * (k / d) + field, k % d, rows[field * d * d + k]);
                    terms[cell * TERMS + field] += volume * means.meanSquare(cell, rows[field * d * d + k]);
                }
                if (space.isAxisymmetric()) {
                    double[] widening = rows[2 * d * d + 2 + field];
                    flow.addWidening(-1, field, widening);
                    terms[cell * TERMS + field] += volume * means.meanSquare(cell, widening);
                }
                double[] pressure = rows[2 * d * d + field];
                flow.addPressure(-1, field, pressure);
                double mean = means.mean(cell, pressure, 0);
                Arrays.setAll(pressure, q -> pressure[q] - mean);
                terms[cell * TERMS + OFFSET + field] = mean;
                terms[cell * TERMS + PRESSURE + field] = volume * means.meanSquare(cell, pressure);
            }
            double[] u = rows[rows.length - 1];
            for (int q = 0; q < u.length; q++) {
                u[q] -= solution.control()[space.isFullyDiscrete() ? cell : cell * u.length + q];
            }
            terms[cell * TERMS + CONTROL] = volume * means.meanSquare(cell, u);
        };
    }

    public double total() {
        return Math.sqrt(DoubleStream.of(velocity, pressure, adjointVelocity, adjointPressure, control)
                .map(e -> e * e)
                .sum());
    }
}
