package brinkopt.optimize.linear;

import static java.util.Objects.requireNonNull;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.kernels.Permeability;
import brinkopt.fem.kernels.Response;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.amg.Multigrid;
import brinkopt.linalg.amg.ShiftedCycle;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The block preconditioner for a control that ties the state tightly to the adjoint. Both Brinkman blocks get the drag
 * of the {@link Response} as a tensor G, so that (A + G) M⁻¹ (A + G) stands for the Schur complement A M⁻¹ A + c y yᵀ,
 * after Pearson and Wathen. G and M are lumped onto the nodes, where one cycle can invert [A + G, 0; -M, A + G]. Where
 * it can, the cycle also has some of c y yᵀ itself above the diagonal. With inertia it also has the {@link Transport},
 * whether the control responds or not.
 */
final class ShiftedPreconditioner {
    /** Lumping makes the shifted cycle answer a pressure more strongly than the exact blocks would. */
    private static final double DARCY_WEIGHT = 2.5;

    /** A constant control on a cell can hold back no more than this many times the drag of walls around it. */
    private static final double MOST_DRAG = 30;

    /** The share of g that stays where the flow is not observed. */
    private static final double UNOBSERVED = 0.03;

    /** A sweep carries the flow one node further, and those on the coarse levels are cheap. */
    private static final int CONVECTED_DEGREE = 6;

    /** With inertia the convective term adds to the viscous one of the Schur inverse, which then needs less. */
    private static final double CONVECTED_WEIGHT = 1.25;

    /**
     * With G²/m above the diagonal the cycle is nearer to the Newton matrix. The whole of it would leave a Schur
     * complement that no Laplacian is near, and would overrate what a control on cells holds back.
     */
    private static final Backend.Blend COUPLED = new Backend.Blend(0.5, 0.35);

    /** The ways to tie the state to the adjoint. */
    enum Form {
        /** Block diagonal and without M, for MINRES. */
        SYMMETRIC,
        /**
         * Within the velocity's cycle only. A penalty that ties cells together smooths the response, and does best so.
         */
        TRIANGULAR,
        /** With the {@link PressureCoupling} too. */
        WITH_PRESSURES,
        /** And with the {@link #COUPLED} blend. */
        COUPLED
    }

    private final Workspace shared;
    private final FlowSpace space;
    private final Form form;
    private final Backend.Blend blend;

    private final Permeability permeability;
    private final Response response;

    /** The lumped M at each node. */
    private final Vector observed;

    /** For each cell the root of the observed share, with which g goes. */
    private final double[] seen;

    private final @Nullable Transport transport;
    private @Nullable PressureCoupling coupling;
    private @Nullable Parts parts;

    /** The caller keeps the response current. */
    ShiftedPreconditioner(Workspace shared, Response response, Form form, boolean convected) {
        this.form = form;
        blend = form == Form.COUPLED ? COUPLED : Backend.Blend.TRIANGULAR;
        this.shared = shared;
        this.response = response;
        space = shared.space;
        transport = convected ? new Transport(shared) : null;
        permeability = new Permeability(shared.backend.vector(2 * shared.drag.size()), shared.drag, response);
        double[] shares = space.reference().shares();
        double[] full = space.lumped(shares);
        double[] mass = shared.matrix.entries(shared.matrix.mass).diagonal();
        Arrays.setAll(mass, node -> mass[node] * shares[0] / space.reference().mass()[0]);
        seen = new double[shared.drag.size()];
        space.cells().each(() -> cell -> {
            double share = 0;
            for (int i = 0; i < shares.length; i++) {
                share += mass[space.node(cell, i)] / full[space.node(cell, i)] / shares.length;
            }
            seen[cell] = Math.max(UNOBSERVED, Math.sqrt(share));
        });
        // G²/m is the control's own term only if m is lumped from the cells' shares, as G is.
        observed = shared.backend.vector(
                form == Form.COUPLED ? space.lumped(shares, cell -> seen[cell] * seen[cell]) : mass);
    }

    /**
     * The preconditioner for the A of these levels, and a response with these drags or none. It replaces the one
     * before.
     */
    Preconditioner of(
            BlockPreconditioner.Levels levels, double @Nullable [] drags, Transport.@Nullable Carrier carrier) {
        boolean current = drags == null && transport != null && transport.isCurrent(requireNonNull(carrier));
        if (current && parts != null && parts.standOn(levels)) {
            return parts.withoutResponse();
        }
        double[] limited = drags == null ? null : shared.host.run(() -> limited(drags));
        if (limited == null) {
            shared.backend.zero(response.drags());
        } else {
            response.drags().upload(limited);
        }
        if (parts == null || !parts.standOn(levels)) {
            parts = new Parts(levels);
        }
        shared.kernels.shift(response, form == Form.SYMMETRIC ? null : observed, parts.cycle.shift());
        if (shared.slip != null) {
            shared.backend.add(1, parts.cycle.shift(), 1, shared.slip, parts.cycle.shift());
        }
        boolean probes = limited != null && parts.outgrownBy(limited);
        // The pressure's Laplacian is that of A + G.
        ShiftedCycle cycle = parts.cycle;
        Runnable update = () -> cycle.update(probes ? Backend.Blend.TRIANGULAR : blend);
        if (transport != null) {
            transport.update(requireNonNull(carrier), drags == null, update);
        } else {
            update.run();
        }
        if (probes) {
            parts.probe();
        }
        return limited == null ? parts.withoutResponse() : requireNonNull(parts.responding);
    }

    /** What stands on one coarsening. Each form is recorded when it is first needed. */
    private final class Parts {
        private final BlockPreconditioner.Levels levels;
        private final ShiftedCycle cycle;
        private @Nullable SchurInverse schur;
        private @Nullable Preconditioner responding;
        private @Nullable Preconditioner resting;

        /** The whole drag on each cell when L was last set up. */
        private double[] probed = new double[0];

        Parts(BlockPreconditioner.Levels levels) {
            this.levels = levels;
            int d = space.dimension();
            Multigrid.Cycle kind =
                    new Multigrid.Cycle(form == Form.SYMMETRIC, d - 1, transport == null ? 1 : CONVECTED_DEGREE);
            cycle = new ShiftedCycle(levels.velocity(), kind, d, transport == null ? null : transport.velocity);
        }

        boolean standOn(BlockPreconditioner.Levels others) {
            return levels.velocity().equals(others.velocity());
        }

        Preconditioner withoutResponse() {
            resting = resting == null ? whole(levels.schur(), false) : resting;
            return resting;
        }

        /** Whether L must be set up anew for a response with these drags, which it then notes. */
        boolean outgrownBy(double[] drags) {
            double[] now = new double[drags.length];
            Arrays.setAll(now, cell -> shared.stokes.wallDrag() + shared.control[cell] + drags[cell]);
            boolean stale = responding == null
                    || Staleness.RESPONSE.isReached(shared.host.run(() -> typicalRatio(now, probed)));
            probed = stale ? now : probed;
            return stale;
        }

        /** Sets L up from the triangular cycle, which then takes its own blend. */
        void probe() {
            shared.probe(cycle, permeability);
            if (form == Form.COUPLED) {
                cycle.take(blend);
            }
            if (schur == null) {
                schur = new SchurInverse(levels.scope(), shared, permeability, null);
            } else {
                schur.update();
            }
            responding = responding == null ? whole(schur, true) : responding;
        }

        private Preconditioner whole(SchurInverse pressure, boolean responds) {
            if (form == Form.SYMMETRIC) {
                return new BrinkmanInverse(levels.scope(), shared, cycle, pressure.symmetric()).diagonal();
            }
            Preconditioner inverse = pressure.weighted(
                    transport == null ? -BlockPreconditioner.MASS_WEIGHT : -CONVECTED_WEIGHT,
                    responds ? -DARCY_WEIGHT : -BlockPreconditioner.DARCY_WEIGHT);
            if (responds && form != Form.TRIANGULAR) {
                coupling = coupling == null ? new PressureCoupling(shared, seen) : coupling;
                inverse = coupling.addedTo(inverse, DARCY_WEIGHT);
            }
            Preconditioner whole = transport == null ? inverse : transport.addedTo(inverse, cycle);
            return new BrinkmanInverse(levels.scope(), shared, cycle, whole).triangular();
        }
    }

    private double[] limited(double[] drags) {
        double[] limited = new double[drags.length];
        for (int cell = 0; cell < drags.length; cell++) {
            double most = MOST_DRAG * (shared.control[cell] + shared.cellDrag[cell]);
            limited[cell] = 1 / (1 / (seen[cell] * drags[cell]) + 1 / most);
        }
        return limited;
    }

    /** From the root mean square of the logarithms. A few cells change much at every step, and cost no iteration. */
    private double typicalRatio(double[] now, double[] before) {
        double[] sums = {0, now.length};
        for (int cell = 0; cell < now.length; cell++) {
            sums[0] += Math.pow(Math.log(now[cell] / before[cell]), 2);
        }
        shared.backend.team().sum(sums);
        return Math.exp(Math.sqrt(sums[0] / sums[1]));
    }
}
