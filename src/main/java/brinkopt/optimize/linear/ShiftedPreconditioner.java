package brinkopt.optimize.linear;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Permeability;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.amg.Multigrid;
import brinkopt.linalg.amg.Shift;
import brinkopt.model.Model;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The block preconditioner for a control that ties the state tightly to the adjoint. Both Brinkman blocks get the drag
 * of the {@link Response} as a tensor G, so that (A + G) M⁻¹ (A + G) stands for the Schur complement A M⁻¹ A + c y yᵀ,
 * after Pearson and Wathen. G and M are lumped onto the nodes, where one cycle can invert [A + G, 0; -M, A + G].
 */
final class ShiftedPreconditioner {
    /** The share of g that acts across the flow. With none, the pressure's Laplacian is too anisotropic for multigrid. */
    private static final double ACROSS = 0.2;

    /** Lumping makes the shifted cycle answer a pressure more strongly than the exact blocks would. */
    private static final double DARCY_WEIGHT = 2.5;

    /** A constant control on a cell can hold back no more than this many times the drag of walls around it. */
    private static final double MOST_DRAG = 30;

    /** The share of g that stays where the flow is not observed. */
    private static final double UNOBSERVED = 0.03;

    private final Backend backend;
    private final StokesMatrices stokes;
    private final FlowSpace space;
    private final NewtonOperator matrix;
    private final BlockPreconditioner plain;
    private final boolean symmetric;
    private final Vector load;
    private final Vector answer;

    /** A node's share of a cell's mass, and the observed mass at each node. */
    private final double[] shares;

    private final double[] observed;
    private final double[] full;
    private Backend scope;
    private @Nullable Multigrid levels;
    private Multigrid.@Nullable Shifted cycle;

    /** The symmetric form is block diagonal, and leaves M out. */
    ShiftedPreconditioner(Model model, NewtonOperator matrix, BlockPreconditioner plain, boolean symmetric) {
        this.matrix = matrix;
        this.plain = plain;
        this.symmetric = symmetric;
        backend = model.backend();
        stokes = model.problem().stokes();
        space = model.space();
        load = backend.vector(space.velocitySize());
        answer = backend.vector(space.velocitySize());
        scope = backend.scope();

        // Row sums of P2 are zero or negative at the corners. Its diagonal, scaled to the cell's mass, is positive.
        int n = space.nodesPerCell();
        double[][] interpolation = space.element().interpolation(space.dimension());
        double[] diagonal = IntStream.range(0, n)
                .mapToDouble(i -> space.reference().mass()[i * n + i])
                .toArray();
        double total = IntStream.range(0, n)
                .mapToDouble(i -> diagonal[i] * Arrays.stream(interpolation[i]).sum())
                .sum();
        shares = Arrays.stream(diagonal).map(entry -> entry / total).toArray();
        observed = Arrays.stream(model.misfit().scalarHessian().diagonal())
                .map(entry -> entry / total)
                .toArray();
        full = new double[observed.length];
        for (int pl = 0; pl < space.cellNodes().length; pl++) {
            full[space.cellNodes()[pl]] += shares[pl % n] * space.volume(pl / n);
        }
    }

    /** The preconditioner for the matrix that the plain one was last updated to. It replaces the one before. */
    Preconditioner of(Response response, double[] cellControl) {
        int d = space.dimension();
        if (cycle == null || levels != plain.velocity()) {
            levels = plain.velocity();
            cycle = levels.new Shifted(new Multigrid.Cycle(symmetric, d - 1, 1), d);
        }
        double[] drags = new double[cellControl.length];
        Arrays.setAll(
                drags,
                cell -> 1
                        / (1 / (seen(cell) * response.drags()[cell])
                                + plain.probe.least(cell, cellControl[cell]) / MOST_DRAG));
        cycle.update(shift(drags, response.directions()));
        scope.close();
        scope = backend.scope();
        SchurInverse schur = new SchurInverse(
                scope,
                plain.pressureMatrices,
                stokes,
                2,
                permeability(cycle, drags, response.directions(), cellControl));
        return symmetric
                ? BrinkmanInverse.diagonal(scope, matrix.layout, cycle, schur.weighted(1, 1))
                : BrinkmanInverse.triangular(
                        scope, matrix, cycle, schur.weighted(-BlockPreconditioner.MASS_WEIGHT, -DARCY_WEIGHT), load);
    }

    /** g goes with the root of the misfit's weight. */
    private double seen(int cell) {
        double share = 0;
        for (int i = 0; i < shares.length; i++) {
            share += shares[i] * observed[space.node(cell, i)] / full[space.node(cell, i)];
        }
        return Math.max(UNOBSERVED, Math.sqrt(share));
    }

    /** G = g (e eᵀ + ACROSS (I - e eᵀ)) for the flow's direction e. */
    private Shift shift(double[] drags, double[] directions) {
        int d = space.dimension();
        int width = 1 + d * d;
        double[] rows = new double[space.nodeCount() * width];
        for (int node = 0; node < observed.length; node++) {
            rows[node * width] = symmetric ? 0 : observed[node];
        }
        space.cells().scatter(() -> {
            double[] tensor = new double[d * d];
            return cell -> {
                for (int k = 0; k < tensor.length; k++) {
                    tensor[k] = (1 - ACROSS) * directions[cell * d + k / d] * directions[cell * d + k % d]
                            + (k / d == k % d ? ACROSS : 0);
                }
                for (int i = 0; i < shares.length; i++) {
                    Kernels.PLAIN.axpy(
                            drags[cell] * shares[i] * space.volume(cell),
                            tensor,
                            0,
                            rows,
                            space.node(cell, i) * width + 1,
                            d * d);
                }
            };
        });
        return new Shift(d, rows);
    }

    /** The tensor that the cycle gives, cut down to its parts along and across the flow so that it is positive. */
    private Permeability permeability(
            Preconditioner shifted, double[] drags, double[] directions, double[] cellControl) {
        int d = space.dimension();
        double[][] speeds = new double[d][];
        Arrays.setAll(speeds, axis -> plain.probe.speeds(shifted, axis, load, answer));
        Permeability permeability = new Permeability(new double[drags.length], new double[drags.length], directions);
        space.cells().each(() -> cell -> {
            double along = 0;
            double trace = 0;
            for (int axis = 0; axis < d; axis++) {
                along += directions[cell * d + axis]
                        * Kernels.PLAIN.dot(speeds[axis], cell * d, directions, cell * d, d);
                trace += speeds[axis][cell * d + axis];
            }
            permeability.along()[cell] = Math.max(along, plain.probe.least(cell, cellControl[cell] + drags[cell]));
            permeability.across()[cell] = Math.max(
                    (trace - along) / (d - 1), plain.probe.least(cell, cellControl[cell] + ACROSS * drags[cell]));
        });
        return permeability;
    }
}
