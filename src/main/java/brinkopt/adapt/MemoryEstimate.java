package brinkopt.adapt;

import brinkopt.error.ResourceException;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Team;
import brinkopt.model.statement.Problem;
import brinkopt.runtime.Memory;

/** The heap that a solve needs, from runs of the iterative methods. A factorisation checks its own share later. */
public final class MemoryEstimate {

    /** Peak heap over the length of a flow vector, on the L-shape and the cube. */
    private static final long BYTES_PER_ENTRY_2D = 440;

    private static final long BYTES_PER_ENTRY_3D = 560;

    /** The convection's blocks and the second set of levels come on top. */
    private static final double WITH_INERTIA = 2.2;

    /** A solve on the host is sure to use this share of the estimate. */
    private static final double SURE = 0.7;

    /** The heap grows to what an adaptive loop will end with once its meshes are within this factor of that. */
    private static final double AHEAD = 16;

    /** The last mesh is past that size by about a step. */
    private static final double ROOM = 1.15;

    private MemoryEstimate() {}

    static void reserve(Study study, Stage stage, Backend backend) {
        if (backend.isHost()) {
            long bytes = bytes(study, stage.space()) / backend.team().size();
            double growth = study.refinement().growthAfter(stage.step(), stage.ndof());
            long later = growth > 1 && growth < AHEAD ? (long) (ROOM * growth * bytes) : 0;
            Memory.reserve((long) (SURE * bytes), later);
        }
    }

    public static long bytes(Study study, FlowSpace space) {
        return study.problems().stream()
                .mapToLong(problem -> bytes(problem, space))
                .sum();
    }

    private static long bytes(Problem problem, FlowSpace space) {
        return (long) (space.size()
                        * (problem.flow().density() > 0 ? WITH_INERTIA : 1)
                        * (space.dimension() == 2 ? BYTES_PER_ENTRY_2D : BYTES_PER_ENTRY_3D))
                + 2L * Double.BYTES * space.controlSize();
    }

    /** Refuses at once what would end in a long fight with the garbage collector. */
    static void requireRoom(Study study, Stage stage, Team team) {
        long bytes = bytes(study, stage.space()) / team.size();
        if (team.any(!Memory.fits(bytes))) {
            throw new ResourceException(
                    "the mesh of step " + stage.step() + " has " + stage.ndof() + " unknowns and needs about "
                            + Memory.describe((double) bytes) + " of memory" + (team.size() > 1 ? " a process" : "")
                            + ", but only "
                            + Memory.describe((double) Memory.free())
                            + " are free; refinement.max_ndof ends a run earlier");
        }
    }
}
