package brinkopt.fem.kernels;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.linalg.cuda.KernelSource;
import brinkopt.sparse.Csr;

/**
 * The work on ∫ (b s + c s/(s + δ)) + Σ w (√(t² + ε²) - ε), where s = log(1 + u/u*) on each cell and t is its jump over
 * a facet with the weight w. Dual variables p stand for t/√(t² + ε²), on the graph's pattern.
 */
public interface VariationKernels {
    /** A dual variable stays within this, so that each facet keeps some curvature. */
    double MOST_DUAL = 0.99;

    /**
     * The cells and their facets.
     *
     * @param weights w between each two cells, and zeros on the diagonal
     * @param volumes zero where the control does not act. All results are zero there
     * @param drag u*
     * @param smoothing ε
     * @param share of the facets' curvature that the local sensitivity takes
     */
    record Graph(Csr weights, double[] volumes, double drag, Bulk bulk, double smoothing, double share) {}

    /** b, c and δ, and a curvature by s that sets in like u/(u + solid u*). */
    record Bulk(double slope, double price, double faint, double curvature, double solid) {
        /** The derivative of the bulk's terms by s. */
        public double slopeAt(double s) {
            return slope + price * faint / ((s + faint) * (s + faint));
        }
    }

    /** What they allocate belongs to the backend's scope. */
    static VariationKernels on(Backend backend, Graph graph) {
        return backend instanceof CudaBackend card
                ? new CudaVariationKernels(card, graph)
                : new CpuVariationKernels(graph);
    }

    static KernelSource source() {
        return KernelSource.of("variation.cu");
    }

    /** The value, its derivative by u and the bulk's curvature by u, each over the cell's volume. */
    void evaluate(Vector u, Vector density, Vector gradient, Vector curvature);

    /**
     * The values of the Hessian by s, with w (1 - p t/N)/N on a facet for N = √(t² + ε²), and with a curvature 1/c by u
     * on each cell. Then c takes the facets' share. The stretch is du/ds, and the weighted one that times the volume.
     */
    void linearize(Vector u, Vector duals, Vector c, Vector values, Vector stretch, Vector weighted);

    /** Newton's step on N p = t. */
    void advance(Vector before, Vector after, Vector duals);
}
