package brinkopt.fem.kernels;

import brinkopt.linalg.Vector;

/**
 * How strongly the control answers the adjoint. Eliminating δu = c δ(y·z) puts c y yᵀ opposite the misfit's mass
 * matrix, and together they act like a drag G = g (e eᵀ + ACROSS (I - e eᵀ)), mostly along the flow.
 *
 * @param drags g = √c |y| on each cell
 * @param directions e = y / |y| on each cell
 */
public record Response(Vector drags, Vector directions) {
    /**
     * The control holds back no flow across e, so the less the better, until the pressure's Laplacian gets too
     * anisotropic for multigrid. With 0.2 a solve takes about a fifth more iterations.
     */
    static final double ACROSS = 0.05;
}
