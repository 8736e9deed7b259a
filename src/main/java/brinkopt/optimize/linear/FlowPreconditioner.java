package brinkopt.optimize.linear;

import brinkopt.fem.kernels.Response;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.model.discrete.Dependence;
import brinkopt.model.discrete.Lagrangian;
import brinkopt.model.discrete.Penalty;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Chooses the preconditioner of one experiment's {@link FlowMatrix}, by what the parts of the model hint at. */
final class FlowPreconditioner {
    /** The first iterations only remove what a large c has added to the right side, and gain the step nothing. */
    private static final int LEAST_SHIFTED = 14;

    /** The coupled cycle is sooner there. With six, whole steps on the barrier's path start to lose the flow. */
    private static final int LEAST_COUPLED = 10;

    /** Its residuals of the adjoint also turn into less force. */
    private static final double COUPLED_DRAG = 0.6;

    /** The last choice. A system with a least number of iterations may be out of its reach. */
    Preconditioner inverse;

    int leastIterations;

    /** The typical drag by which the control turns an adjoint into a force, or zero if that is too weak to count. */
    double drag;

    final Workspace shared;
    final BlockPreconditioner plain;
    private final Response response;

    private @Nullable ShiftedPreconditioner shifted;

    FlowPreconditioner(Workspace shared, ScalarAssembly assembly, @Nullable Coarsenings known) {
        this.shared = shared;
        int cells = assembly.means.size();
        response = new Response(shared.backend.vector(cells), shared.backend.vector(cells * shared.space.dimension()));
        shared.setControl(assembly);
        plain = new BlockPreconditioner(shared, known);
        inverse = diagonal();
    }

    Preconditioner diagonal() {
        return plain.levels().diagonal();
    }

    /** One that is not wanted is the plain one, which needs no set-up. */
    void choose(Method method, boolean wanted, Lagrangian at, int experiment, List<Elimination> eliminations) {
        double[] drags = null;
        drag = 0;
        for (Elimination each : method.isIterative() && shared.matrix.hasMass ? eliminations : List.<Elimination>of()) {
            for (Dependence part : at.dependences(experiment, each.block())) {
                // The directions cost more, so they wait until the response is known to count.
                if (drags == null && part.response(each.sensitivity(), response.drags(), null)) {
                    double[] found = response.drags().read();
                    drag = shared.host.run(() -> strength(found));
                    boolean counts =
                            drag > 0 && part.response(each.sensitivity(), response.drags(), response.directions());
                    drags = counts ? found : null;
                }
            }
        }
        Vector flow = at.model().of(experiment, at.at().flow());
        Transport.Carrier carrier = at.parts().get(experiment).stream()
                .flatMap(part -> part.transport().filter(hint -> method == Method.GMRES).stream())
                .map(hint -> new Transport.Carrier(hint, at.at().share(), flow))
                .findFirst()
                .orElse(null);
        ShiftedPreconditioner.Form form = form(method, at.model().control().penalty());
        boolean coupled = form == ShiftedPreconditioner.Form.COUPLED;
        drag *= coupled ? COUPLED_DRAG : 1;
        leastIterations = drags != null
                ? (coupled ? LEAST_COUPLED : LEAST_SHIFTED)
                : carrier != null || !shared.matrix.holds.isEmpty() ? 1 : 0;
        inverse = method == Method.MINRES ? diagonal() : plain.levels().triangular();
        if (wanted && (drags != null || carrier != null)) {
            Supplier<ShiftedPreconditioner> made =
                    () -> new ShiftedPreconditioner(shared, response, form, carrier != null);
            shifted = shifted == null ? shared.host.run(made) : shifted;
            inverse = shifted.of(plain.levels(), drags, carrier);
        }
    }

    /**
     * A slip penalty is a part of the shift and must not be squared, and a team's multigrid takes one field at a time.
     */
    private ShiftedPreconditioner.Form form(Method method, Penalty penalty) {
        if (method == Method.MINRES) {
            return ShiftedPreconditioner.Form.SYMMETRIC;
        }
        if (!(penalty instanceof Penalty.Pointwise) || shared.layout.fields() == 1) {
            return ShiftedPreconditioner.Form.TRIANGULAR;
        }
        return shared.slip != null || shared.space.halos().nodes().isShared()
                ? ShiftedPreconditioner.Form.WITH_PRESSURES
                : ShiftedPreconditioner.Form.COUPLED;
    }

    /** The root mean square of the response's drags, or zero if they are weaker than the drag that is there. */
    private double strength(double[] drags) {
        double[] squares = new double[drags.length];
        Arrays.setAll(squares, cell -> Math.pow(drags[cell] / (shared.stokes.wallDrag() + shared.control[cell]), 2));
        if (!(shared.space.mean(squares) > 1)) {
            return 0;
        }
        Arrays.setAll(squares, cell -> drags[cell] * drags[cell]);
        return Math.sqrt(shared.space.mean(squares));
    }
}
