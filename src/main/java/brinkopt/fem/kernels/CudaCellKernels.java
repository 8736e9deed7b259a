package brinkopt.fem.kernels;

import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.linalg.cuda.KernelModule;
import brinkopt.runtime.Memory;

/** The kernels of cells.cu, with the tables of one mesh on the card. */
final class CudaCellKernels implements CellKernels {
    final CudaCells cells;
    private final FlowSpace space;
    private final KernelModule module;
    private final CudaEstimators estimators;
    private final Vector elements;

    CudaCellKernels(CudaBackend card, CellProblem problem) {
        cells = new CudaCells(card, problem);
        space = problem.space();
        module = cells.module("cells.cu", "");
        estimators = new CudaEstimators(cells);
        elements = card.vector(Memory.arrayLength((long) cells.count * space.nodesPerCell() * space.width()));
    }

    @Override
    public void products(Vector x, Vector products) {
        multiply(0.5, x, x, products);
    }

    @Override
    public void productChanges(Vector x, Vector step, Vector changes) {
        multiply(1, x, step, changes);
    }

    private void multiply(double factor, Vector x, Vector other, Vector out) {
        if (space.isFullyDiscrete()) {
            int slotLanes = space.dimension() == 2 ? 4 : 8;
            module.launch("cellProducts", cells.count * slotLanes, cells.struct, factor, x, other, out);
        } else {
            module.launch("pointProducts", space.controlSize(), cells.struct, factor, x, other, out);
        }
    }

    @Override
    public void project(Vector products, Vector control, Vector sensitivity) {
        module.launch("project", space.controlSize(), cells.struct, products, control, sensitivity);
    }

    @Override
    public void subtractDrag(Vector x, Vector control, Vector residual) {
        module.launch("elementResiduals", cells.count * space.width(), cells.struct, x, control, elements);
        module.launch(
                "gatherResiduals",
                space.velocitySize(),
                cells.atNodes.starts(),
                cells.freeEnds,
                cells.atNodes.places(),
                elements,
                residual);
    }

    @Override
    public double[] integrals(Vector x, CellResidual residual) {
        return estimators.integrals(x, residual);
    }
}
