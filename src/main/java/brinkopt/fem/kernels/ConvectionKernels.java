package brinkopt.fem.kernels;

import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Vector;

/**
 * The derivative of the convection in both equations, as a block for each entry ij of the velocity's pattern. A block
 * holds N_ij = (φi, y·∇φj) and N_ji, then the d² numbers G_ab = (φi φj, ∂_b y_a), then the d² numbers
 * H_ab = (z_a ∂_b φi, φj) + (z_b ∂_a φj, φi). The state's rows are N + G, and the adjoint's (N + G)ᵀ on z and H on y.
 * Blocks may end before H, and then serve the state's rows alone. The block ji follows from the block ij: it has
 * the two N exchanged, the same G and the transpose of H. So a device need not store both.
 */
public interface ConvectionKernels {
    /** Where a block's G starts. */
    int GRADIENT = 2;

    /** What they allocate belongs to the scope of the cell kernels. */
    static ConvectionKernels beside(SetUpKernels setUp, StokesMatrices stokes) {
        return setUp instanceof CudaSetUpKernels card
                ? new CudaConvectionKernels(card, stokes.stiffness().entries())
                : new CpuConvectionKernels(stokes);
    }

    /** For the rows of so many fields. */
    static int blockSize(int dimension, int fields) {
        return GRADIENT + fields * dimension * dimension;
    }

    /** How many blocks it stores. */
    int count();

    /** The blocks at a flow x, times the density. */
    void assemble(double density, Vector x, Vector blocks);

    /** Adds factor times their product with x to the rows of the free nodes of y. Both may be of the state alone. */
    void addProduct(double factor, Vector blocks, Vector x, Vector y);

    /** The values of N and of its transpose, on the velocity's pattern. */
    void transport(Vector blocks, Vector values, Vector transposed);

    /** The block of each entry, on the host. */
    double[] expanded(Vector blocks);
}
