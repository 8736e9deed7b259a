package brinkopt.model;

import brinkopt.fem.Coupling;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.kernels.CellKernels;
import brinkopt.fem.kernels.SetUpKernels;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;

/** Brinkman's term u y, through which alone the control acts on the flow. */
public final class Drag implements Term {
    private final Backend backend;
    private final VectorPool pool;
    private final CellKernels kernels;
    private final SetUpKernels setUp;

    Drag(Backend backend, VectorPool pool, CellKernels kernels, StokesMatrices stokes) {
        this.backend = backend;
        this.pool = pool;
        this.kernels = kernels;
        setUp = SetUpKernels.beside(kernels, stokes);
    }

    public SetUpKernels setUp() {
        return setUp;
    }

    /** The term is linear in u, so with a change of the control this is also its derivative by the control. */
    @Override
    public void subtract(Vector flow, Vector control, Vector residual) {
        kernels.subtractDrag(flow, control, residual);
    }

    @Override
    public void addScalarMatrix(Vector flow, Vector control, Vector values) {
        setUp.addMass(control, values);
    }

    /** y·z: the adjoint under the transpose of the derivative by the control. */
    public void products(Vector flow, Vector products) {
        kernels.products(flow, products);
    }

    /** δ(y·z) for a step of the flow. */
    public void productChanges(Vector flow, Vector step, Vector changes) {
        kernels.productChanges(flow, step, changes);
    }

    /** W, which the Newton matrix gains where the control is eliminated. It replaces the one before. */
    public Coupling controlCoupling(Elimination elimination) {
        Coupling local = setUp.coupling(elimination.flow(), elimination.sensitivity());
        return elimination.inverse() == null
                ? local
                : new Coupling(
                        (x, y) -> {
                            try (VectorPool.Lease scratch = pool.lease()) {
                                Vector change =
                                        scratch.vector(elimination.sensitivity().size());
                                productChanges(elimination.flow(), x, change);
                                elimination.respond(backend, -1, change, change);
                                subtract(elimination.flow(), change, y);
                            }
                        },
                        local.factors(),
                        false);
    }
}
