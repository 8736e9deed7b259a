package brinkopt.fem.kernels;

import brinkopt.fem.CellFlow;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Projection;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.HostVector;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;
import org.jspecify.annotations.Nullable;

/** The projection and the element residuals on the host. */
final class CpuCellKernels implements CellKernels {
    private final CellProblem problem;
    private final FlowSpace space;
    private final int points;

    CpuCellKernels(CellProblem problem) {
        this.problem = problem;
        this.space = problem.space();
        this.points = space.controlsPerCell();
    }

    @Override
    public void products(Vector x, Vector products) {
        double[] out = HostVector.whole(products);
        space.cells().each(() -> {
            CellFlow flow = new CellFlow(space, HostVector.of(x));
            double[][] values = flow.rows(space.width());
            return cell -> {
                if (space.isFullyDiscrete()) {
                    double[] moments = flow.moveTo(cell).moments();
                    out[cell] = flow.meanProduct(moments, FlowSpace.STATE, FlowSpace.ADJOINT);
                    return;
                }
                flow.moveTo(cell).velocities(values);
                for (int q = 0; q < points; q++) {
                    out[cell * points + q] = flow.product(values, values, q);
                }
            };
        });
    }

    @Override
    public void productChanges(Vector x, Vector step, Vector changes) {
        double[] out = HostVector.whole(changes);
        space.cells().each(() -> {
            CellFlow flow = new CellFlow(space, HostVector.of(x));
            CellFlow change = new CellFlow(space, HostVector.of(step));
            double[][] values = flow.rows(space.width());
            double[][] steps = flow.rows(space.width());
            return cell -> {
                change.moveTo(cell);
                if (space.isFullyDiscrete()) {
                    double[] moments = flow.moveTo(cell).moments();
                    out[cell] = change.meanProduct(moments, FlowSpace.STATE, FlowSpace.ADJOINT)
                            + change.meanProduct(moments, FlowSpace.ADJOINT, FlowSpace.STATE);
                    return;
                }
                flow.moveTo(cell).velocities(values);
                change.velocities(steps);
                for (int q = 0; q < points; q++) {
                    out[cell * points + q] = flow.product(values, steps, q) + flow.product(steps, values, q);
                }
            };
        });
    }

    @Override
    public void project(Vector products, Vector control, Vector sensitivity) {
        double[] product = HostVector.whole(products);
        double[] u = HostVector.whole(control);
        double[] slope = HostVector.whole(sensitivity);
        Projection projection = problem.projection();
        space.cells().each(() -> cell -> {
            for (int k = cell * points; k < (cell + 1) * points; k++) {
                u[k] = projection.control(problem.priorAt(k), product[k], problem.isControlled(k));
                slope[k] = projection.sensitivity(u[k], problem.isControlled(k));
            }
        });
    }

    @Override
    public void subtractDrag(Vector x, Vector control, Vector residual) {
        double[] u = HostVector.whole(control);
        int width = space.width();
        space.cells().scatter(() -> {
            CellFlow flow = new CellFlow(space, HostVector.of(x));
            double[] moments = new double[space.nodesPerCell() * width];
            double[] ofSlot = new double[space.nodesPerCell()];
            double[][] values = flow.rows(width);
            return cell -> {
                flow.moveTo(cell);
                if (space.hasExactDrag(u, cell)) {
                    subtractAtFreeNodes(cell, u[cell * points], flow.moments(), HostVector.of(residual));
                    return;
                }
                flow.velocities(values);
                for (int slot = 0; slot < width; slot++) {
                    Kernels.FASTEST.product(u, cell * points, values[slot], 0, values[slot], points);
                    space.means().moments(cell, values[slot], ofSlot);
                    for (int i = 0; i < ofSlot.length; i++) {
                        moments[i * width + slot] = ofSlot[i];
                    }
                }
                subtractAtFreeNodes(cell, 1, moments, HostVector.of(residual));
            };
        });
    }

    private void subtractAtFreeNodes(int cell, double factor, double[] moments, Slice residual) {
        int width = space.width();
        double scale = factor * space.volume(cell);
        double[] out = residual.data();
        for (int i = 0, k = 0; k < moments.length; i++) {
            int node = space.node(cell, i);
            double share = space.isFixed(node) ? 0 : scale;
            for (int at = residual.offset() + node * width, end = k + width; k < end; k += 2, at += 2) {
                out[at] -= share * moments[k];
                out[at + 1] -= share * moments[k + 1];
            }
        }
    }

    @Override
    public double[] integrals(Vector x, CellResidual residual) {
        double[] terms = new double[space.mesh().cellCount() * Integral.COUNT];
        SmoothData smooth = CellIntegrator.hasClosedForm(space, residual) ? smoothData() : null;

        // A cell adds the jumps to its neighbours too. Two cells with a common neighbour share a vertex.
        space.cells().scatter(() -> new CellIntegrator(problem, HostVector.of(x), residual, smooth, terms));
        return terms;
    }

    private @Nullable SmoothData smoothData() {
        double[] radii = problem.smooth() == null ? problem.fields().polynomialRadii(space.mesh()) : null;
        return radii == null ? problem.smooth() : SmoothData.empty(space).completed(problem.fields(), radii);
    }
}
