package brinkopt.optimize.linear;

import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.mesh.Simplex;

/**
 * Finds the permeability κ that the pressure meets: the speed that a unit pressure gradient would drive. That solves
 * -ν Δκ + u κ = 1 with κ = 0 on the walls. It is 1/u deep in an obstacle, and Poiseuille's profile in a channel.
 */
final class PermeabilityProbe {
    /** A cell between walls has about the drag of a pipe of its width, this many ν/h². */
    private static final double CELL_DRAG = 20;

    private final FlowSpace space;
    private final FlowLayout layout;

    /** The integral of each node's basis function. */
    private final double[] integrals;

    private final double[] cellDrag;

    PermeabilityProbe(StokesMatrices stokes, FlowLayout layout) {
        this.layout = layout;
        space = stokes.space();
        int n = space.nodesPerCell();
        integrals = new double[space.nodeCount()];
        cellDrag = new double[space.mesh().cellCount()];
        space.cells().scatter(() -> {
            Simplex simplex = new Simplex(space.mesh());
            return cell -> {
                double h = simplex.moveTo(cell).diameter();
                cellDrag[cell] = CELL_DRAG * stokes.viscosity() / (h * h);
                for (int i = 0; i < n; i++) {
                    integrals[space.node(cell, i)] +=
                            space.volume(cell) * space.reference().means()[i];
                }
            };
        });
    }

    /** The permeability of a cell with this drag between walls. None is less. */
    double least(int cell, double drag) {
        return 1 / (drag + cellDrag[cell]);
    }

    /** By cell and component, the mean velocity that one cycle gives for a unit force along an axis. */
    double[] speeds(Preconditioner cycle, int axis, Vector load, Vector answer) {
        double[] values = new double[layout.velocitySize()];
        for (int node = 0; node < integrals.length; node++) {
            values[node * layout.width() + axis * layout.fields()] = integrals[node];
        }
        load.upload(values);
        cycle.apply(load, answer);
        return space.meanVelocities(answer.read(), layout);
    }
}
