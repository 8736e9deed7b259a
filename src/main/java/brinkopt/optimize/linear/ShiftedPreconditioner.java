package brinkopt.optimize.linear;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.kernels.Permeability;
import brinkopt.fem.kernels.Response;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.amg.Multigrid;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The block preconditioner for a control that ties the state tightly to the adjoint. Both Brinkman blocks get the drag
 * of the {@link Response} as a tensor G, so that (A + G) M⁻¹ (A + G) stands for the Schur complement A M⁻¹ A + c y yᵀ,
 * after Pearson and Wathen. G and M are lumped onto the nodes, where one cycle can invert [A + G, 0; -M, A + G].
 */
final class ShiftedPreconditioner {
    /** Lumping makes the shifted cycle answer a pressure more strongly than the exact blocks would. */
    private static final double DARCY_WEIGHT = 2.5;

    /** A constant control on a cell can hold back no more than this many times the drag of walls around it. */
    private static final double MOST_DRAG = 30;

    /** The share of g that stays where the flow is not observed. */
    private static final double UNOBSERVED = 0.03;

    private final Workspace shared;
    private final FlowSpace space;
    private final boolean symmetric;
    private final Permeability permeability;
    private final Response response;

    /** The lumped M at each node. */
    private final Vector observed;

    /** For each cell the root of the observed share, with which g goes. */
    private final double[] seen;

    private @Nullable Parts parts;

    /** What stands on one coarsening. */
    private record Parts(
            BlockPreconditioner.Levels levels, Multigrid.Shifted cycle, SchurInverse schur, Preconditioner whole) {}

    /** The symmetric form is block diagonal, and leaves M out. The caller keeps the response current. */
    ShiftedPreconditioner(Workspace shared, Response response, boolean symmetric) {
        this.shared = shared;
        this.response = response;
        this.symmetric = symmetric;
        space = shared.space;
        permeability = new Permeability(shared.backend.vector(2 * shared.drag.size()), shared.drag, response);
        double[] shares = space.reference().shares();
        double[] full = space.lumped(shares);
        double[] mass = shared.model.misfit().scalarHessian().diagonal();
        Arrays.setAll(mass, node -> mass[node] * shares[0] / space.reference().mass()[0]);
        observed = shared.backend.vector(mass);
        seen = new double[shared.drag.size()];
        space.cells().each(() -> cell -> {
            double share = 0;
            for (int i = 0; i < shares.length; i++) {
                share += mass[space.node(cell, i)] / full[space.node(cell, i)] / shares.length;
            }
            seen[cell] = Math.max(UNOBSERVED, Math.sqrt(share));
        });
    }

    /** The preconditioner for the A of these levels, and a response with these drags. It replaces the one before. */
    Preconditioner of(BlockPreconditioner.Levels levels, double[] drags, double[] cellControl) {
        response.drags().upload(shared.host.run(() -> limited(drags, cellControl)));
        Parts last = parts != null && parts.levels.equals(levels) ? parts : null;
        int d = space.dimension();
        Multigrid.Shifted cycle =
                last != null ? last.cycle : levels.velocity().new Shifted(new Multigrid.Cycle(symmetric, d - 1, 1), d);
        shared.kernels.shift(response, symmetric ? null : observed, cycle.shift());
        cycle.update();
        shared.probe(cycle, permeability);
        if (last != null) {
            last.schur.update();
            return last.whole;
        }
        SchurInverse schur = new SchurInverse(levels.scope(), shared, permeability);
        BrinkmanInverse inverse = new BrinkmanInverse(
                levels.scope(),
                shared,
                cycle,
                symmetric ? schur.weighted(1, 1) : schur.weighted(-BlockPreconditioner.MASS_WEIGHT, -DARCY_WEIGHT));
        parts = new Parts(levels, cycle, schur, symmetric ? inverse.diagonal() : inverse.triangular());
        return parts.whole;
    }

    private double[] limited(double[] drags, double[] cellControl) {
        double[] limited = new double[drags.length];
        for (int cell = 0; cell < drags.length; cell++) {
            limited[cell] = 1
                    / (1 / (seen[cell] * drags[cell]) + 1 / (MOST_DRAG * (cellControl[cell] + shared.cellDrag[cell])));
        }
        return limited;
    }
}
