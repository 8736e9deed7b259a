package brinkopt.optimize.linear;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Transfer;
import brinkopt.linalg.amg.Transfers;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import org.jspecify.annotations.Nullable;

/**
 * The algebraic levels below the vertices of a mesh, for the cycles of the velocity and of the pressure. A refinement's
 * P1 functions include this mesh's, so the same levels serve there, and the host need not coarsen again.
 *
 * @param firstVertices those of the mesh on which they were made
 */
public record Coarsenings(FlowSpace space, int firstVertices, Transfers velocity, Transfers pressure) {
    /** Fewer vertices take a few milliseconds to coarsen. */
    private static final int FEWEST = 4000;

    /** On a mesh that has grown by more, the first coarse level is so far below that it costs iterations. */
    private static final double MOST_GROWTH = 2;

    /** For a refinement whose cells have these parents, or null if that needs its own. */
    public @Nullable Coarsenings on(FlowSpace fine, int[] parents) {
        if (firstVertices < FEWEST
                || fine.mesh().vertexCount() > MOST_GROWTH * firstVertices
                || velocity.patterns().isEmpty()
                || pressure.patterns().isEmpty()) {
            return null;
        }
        Csr embedding = Transfer.linear(space.mesh(), fine.mesh(), parents);
        Parallel.Both<Transfers, Transfers> both = Parallel.both(
                () -> velocity.refined(Transfer.betweenFreeVertices(fine, embedding, space)),
                () -> pressure.refined(embedding));
        return new Coarsenings(fine, firstVertices, both.first(), both.second());
    }
}
