package brinkopt.model;

import brinkopt.fem.Coupling;
import brinkopt.fem.DragAssembler;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.kernels.CellKernels;
import brinkopt.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** Brinkman's term u y, through which alone the control acts on the flow. */
public final class Drag implements Term {
    private final CellKernels kernels;
    private final DragAssembler assembler;

    Drag(CellKernels kernels, StokesMatrices stokes) {
        this.kernels = kernels;
        assembler = new DragAssembler(stokes);
    }

    /** The term is linear in u, so with a change of the control this is also its derivative by the control. */
    @Override
    public void subtract(Vector flow, Vector control, Vector residual) {
        kernels.subtractDrag(flow, control, residual);
    }

    @Override
    public void addScalarMatrix(Vector flow, Vector control, double[] values) {
        assembler.addMass(control.read(), values);
    }

    /** y·z: the adjoint under the transpose of the derivative by the control. */
    public void products(Vector flow, Vector products) {
        kernels.products(flow, products);
    }

    /** δ(y·z) for a step of the flow. */
    public void productChanges(Vector flow, Vector step, Vector changes) {
        kernels.productChanges(flow, step, changes);
    }

    /** W, which the Newton matrix gains where the control is eliminated. Null if that is zero. */
    public @Nullable Coupling controlCoupling(Elimination elimination) {
        return assembler.coupling(
                elimination.flow().read(), elimination.sensitivity().read());
    }
}
