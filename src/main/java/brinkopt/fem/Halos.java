package brinkopt.fem;

import brinkopt.linalg.Halo;
import brinkopt.linalg.Team;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.HostVector;
import brinkopt.sparse.Slice;

/** How the processes of a team share the nodes, the vertices and the cells of a space. */
public record Halos(Team team, Halo nodes, Halo vertices, Halo cells) {
    static final Halos NONE = new Halos(Team.ALONE, Halo.NONE, Halo.NONE, Halo.NONE);

    /** The ghosts of a flow on the host take their owners' values. */
    public void update(FlowLayout layout, double[] values) {
        Vector flow = new HostVector(Slice.of(values));
        nodes.update(layout.velocities(flow));
        vertices.update(layout.pressures(flow));
    }

    /** Leaves the rows that this process owns. The others lack the cells beyond its own. */
    public void dropGhosts(FlowLayout layout, Vector residual) {
        nodes.dropGhosts(layout.velocities(residual));
        vertices.dropGhosts(layout.pressures(residual));
    }
}
