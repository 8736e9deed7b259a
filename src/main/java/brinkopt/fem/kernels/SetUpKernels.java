package brinkopt.fem.kernels;

import brinkopt.fem.Coupling;
import brinkopt.fem.Element;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.cuda.KernelSource;
import org.jspecify.annotations.Nullable;

/** The work by cell that a new control or flow causes in the Newton matrix and its preconditioner. */
public interface SetUpKernels {
    /** What they allocate belongs to the scope of the cell kernels. */
    static SetUpKernels beside(CellKernels kernels, StokesMatrices stokes) {
        return kernels instanceof CudaCellKernels card
                ? new CudaSetUpKernels(card, stokes)
                : new CpuSetUpKernels(stokes);
    }

    static KernelSource source(int dimension, Element element) {
        return CudaCells.source("setup.cu", dimension, element, "");
    }

    /** Adds M_u to the values of a matrix on the velocity's pattern. */
    void addMass(Vector control, Vector values);

    /** W, for δu = c δ(y·z) with this sensitivity c. The two vectors must stay, and it lasts as long as the memory. */
    Coupling coupling(Vector flow, Vector sensitivity, VectorPool.Lease memory);

    /** The mean of a control on each cell. */
    void cellMeans(Vector control, Vector means);

    /**
     * Turns the cells' mean sensitivities into the drags of a {@link Response}, and finds its directions. Without
     * those, a cell whose sensitivity is zero costs nothing.
     */
    void response(Vector flow, Vector drags, @Nullable Vector directions);

    /** For each node m and the entries of G, lumped with {@link ReferenceMatrices#shares}. A missing m is zero. */
    void shift(Response response, @Nullable Vector m, Vector rows);

    /** Adds to the speeds the velocity that a force along an axis drives. The first axis replaces them. */
    void addSpeeds(Vector velocity, int axis, Permeability permeability);

    /** The values of (κ ∇p, ∇q) on the pressure's pattern, with a penalty that holds p near zero on outflows. */
    void laplacian(Permeability permeability, Vector values);
}
