package brinkopt.optimize.linear;

import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.discrete.Lagrangian;
import brinkopt.model.discrete.Model;
import brinkopt.runtime.HostWork;

/**
 * Keeps the values of each A those of the present iterate. Once active sets settle, a fully discrete control changes on
 * few cells, and A then gains only the drag of that change.
 */
final class ScalarAssembly {
    /** The share of the cells on which the control may change for that. */
    private static final double FEW = 0.7;

    /** The rounding errors that may pile up in A, in those of one assembly. */
    private static final double MOST_WEAR = 16;

    /** The control's mean on each cell, on the device and on the host. A later iterate gets another array. */
    final Vector means;

    double[] cellControl = new double[0];
    private final NewtonOperator matrix;
    private final Model model;
    private final HostWork host;
    private double wear = Double.POSITIVE_INFINITY;

    ScalarAssembly(NewtonOperator matrix, HostWork host) {
        this.matrix = matrix;
        this.host = host;
        model = matrix.model;
        means = model.backend().vector(model.space().mesh().cellCount());
    }

    void moveTo(Lagrangian at) {
        boolean additive = model.space().isFullyDiscrete() && wear < MOST_WEAR;
        try (VectorPool.Lease scratch = model.lease()) {
            Vector change = scratch.vector(means.size());
            if (additive) {
                model.backend().add(1, at.at().control(), -1, means, change);
            }
            double[] before = cellControl;
            model.stokes().setUp.cellMeans(at.at().control(), means);
            cellControl = host.run(means::toArray);
            wear = additive ? host.run(() -> wearAfter(before)) : Double.POSITIVE_INFINITY;
            for (int k = 0; k < matrix.flows.size(); k++) {
                Vector values = matrix.flows.get(k).velocity.values();
                if (wear <= MOST_WEAR) {
                    at.dependences(k, model.control()).forEach(part -> part.addScalarMatrix(change, values));
                } else {
                    at.assemble(k, values);
                }
            }
            wear = wear <= MOST_WEAR ? wear : 1;
        }
    }

    /** Where the drag falls, the old errors grow beside what is left. It is infinite if many cells have changed. */
    private double wearAfter(double[] before) {
        double wallDrag = model.bounds().drag(0);
        double fall = 1;
        int changed = 0;
        for (int cell = 0; cell < before.length; cell++) {
            if (cellControl[cell] != before[cell]) {
                changed++;
                fall = Math.max(fall, (wallDrag + before[cell]) / (wallDrag + cellControl[cell]));
            }
        }
        return changed > FEW * before.length ? Double.POSITIVE_INFINITY : wear * fall + 1;
    }
}
