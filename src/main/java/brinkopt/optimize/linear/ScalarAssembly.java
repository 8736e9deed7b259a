package brinkopt.optimize.linear;

import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.Model;
import brinkopt.runtime.HostWork;

/**
 * Keeps the values of A those of the present iterate. Once active sets settle, a fully discrete control changes on few
 * cells, and A then gains only the drag of that change.
 */
final class ScalarAssembly {
    /** The share of the cells on which the control may change for that. */
    private static final double FEW = 0.7;
    /** The rounding errors that may pile up in A, in those of one assembly. */
    private static final double MOST_WEAR = 16;

    /** The control's mean on each cell. */
    final Vector means;

    private final Model model;
    private final Vector values;
    private final HostWork host;
    private double[] cellControl = new double[0];
    private double wear = Double.POSITIVE_INFINITY;

    ScalarAssembly(Model model, Vector values, HostWork host) {
        this.model = model;
        this.values = values;
        this.host = host;
        means = model.backend().vector(model.space().mesh().cellCount());
    }

    /** The means, on the host. A later iterate gets another array. */
    double[] cellControl() {
        return cellControl;
    }

    void moveTo(Vector flow, Vector control) {
        boolean additive = model.space().isFullyDiscrete() && model.equation().isBrinkman() && wear < MOST_WEAR;
        try (VectorPool.Lease scratch = model.pool().lease()) {
            Vector change = scratch.vector(means.size());
            if (additive) {
                model.backend().add(1, control, -1, means, change);
            }
            double[] before = cellControl;
            model.drag().setUp().cellMeans(control, means);
            cellControl = host.run(means::toArray);
            wear = additive ? host.run(() -> wearAfter(before)) : Double.POSITIVE_INFINITY;
            if (wear <= MOST_WEAR) {
                model.equation().addScalarMatrices(flow, change, values);
            } else {
                model.equation().assembleScalarMatrix(flow, control, values);
                wear = 1;
            }
        }
    }

    /** Where the drag falls, the old errors grow beside what is left. It is infinite if many cells have changed. */
    private double wearAfter(double[] before) {
        double wallDrag = model.problem().stokes().wallDrag();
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
