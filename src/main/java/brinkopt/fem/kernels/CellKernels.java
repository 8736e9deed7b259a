package brinkopt.fem.kernels;

import brinkopt.fem.Element;
import brinkopt.fem.Projection;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.linalg.cuda.KernelSource;

/** The work that goes cell by cell. x is a vector of the flow space; controls have a value at each control point. */
public interface CellKernels {
    /** The kernels of a backend's device. What they allocate belongs to its scope. */
    static CellKernels on(Backend backend, CellProblem problem) {
        return backend instanceof CudaBackend card ? new CudaCellKernels(card, problem) : new CpuCellKernels(problem);
    }

    /** The source of the card's kernels. */
    static KernelSource source(int dimension, Element element) {
        return CudaCells.source("cells.cu", dimension, element, "");
    }

    /** y·z at the control points; in the fully discrete scheme its mean on each cell. */
    void products(Vector x, Vector products);

    /** The derivative of the products along a step: δy·z + y·δz. */
    void productChanges(Vector x, Vector step, Vector changes);

    /** The control that the {@link Projection} gives for these products, and its sensitivity. It may replace them. */
    void project(Vector products, Vector control, Vector sensitivity);

    /** Subtracts (u y, v) and (u z, w) from the rows of the free nodes. */
    void subtractDrag(Vector x, Vector control, Vector residual);

    /** The integrals behind the estimators and the cost, where {@link Integral#at} says. */
    double[] integrals(Vector x, CellResidual residual);
}
