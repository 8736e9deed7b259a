package brinkopt.optimize.linear;

import brinkopt.fem.FlowSpace;
import brinkopt.sparse.Kernels;
import java.util.function.IntToDoubleFunction;

/**
 * How strongly the control answers the adjoint. Eliminating δu = c δ(y·z) puts c y yᵀ opposite the misfit's mass
 * matrix, and together they act like a drag g = √c |y| along the flow.
 *
 * @param drags g on each cell
 * @param directions y / |y| on each cell
 */
record Response(double[] drags, double[] directions) {
    static Response of(FlowSpace space, double[] flow, double[] sensitivity) {
        int d = space.dimension();
        double[] directions = space.meanVelocities(flow, space.layout());
        double[] drags = space.cellMeans(sensitivity);
        space.cells().each(() -> cell -> {
            double speed = Math.sqrt(Kernels.PLAIN.dot(directions, cell * d, directions, cell * d, d));
            drags[cell] = Math.sqrt(drags[cell]) * speed;
            for (int c = 0; speed > 0 && c < d; c++) {
                directions[cell * d + c] /= speed;
            }
        });
        return new Response(drags, directions);
    }

    /** The root mean square of g over a drag by cell. */
    double relativeTo(FlowSpace space, IntToDoubleFunction drag) {
        double[] squares = new double[drags.length];
        space.cells().each(() -> cell -> squares[cell] = Math.pow(drags[cell] / drag.applyAsDouble(cell), 2));
        return Math.sqrt(space.mean(squares));
    }
}
