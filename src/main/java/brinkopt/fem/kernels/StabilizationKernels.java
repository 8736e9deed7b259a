package brinkopt.fem.kernels;

import brinkopt.fem.Coupling;
import brinkopt.fem.Element;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.cuda.KernelSource;
import org.jspecify.annotations.Nullable;

/**
 * Streamline diffusion (Brooks and Hughes) and grad-div. They add to the Lagrangian the integral of
 *
 * <pre>σ ((y·∇)z)·R + γ div y div z,  with R = -νΔy + ρ (y·∇)y + u y + ∇p - f,</pre>
 *
 * which a solution of the equations makes zero. So any rule keeps that consistency, and one of d + 1 points is used.
 * The cell's metric M is 1/δ² for nodes that are δ apart. With s = y·M y, the mean κ of its eigenvalues, and the Péclet
 * number Pe = ρ √s / (2 ν κ),
 *
 * <pre>σ = ξ / (2 √s),  γ = GRAD_DIV ρ s σ / κ,  ξ = max(0, 1 - RESOLVED² / Pe²)³.</pre>
 *
 * The control u counts with its mean on each cell.
 */
public interface StabilizationKernels {
    /**
     * Up to this Péclet number a cell resolves the flow. Layers oscillate from one on, but a flow runs along most of
     * its own.
     */
    double RESOLVED = 10;

    /** Far above RESOLVED, γ is half this share of ρ |y| δ. More costs iterations, and hardly smooths. */
    double GRAD_DIV = 0.5;

    /** The force is that at the points of the rule, by cell, point and component, or null for zero. */
    static StabilizationKernels beside(SetUpKernels setUp, StokesMatrices stokes, double @Nullable [] force) {
        StabilizationKernels host = new CpuStabilizationKernels(stokes, force);
        return setUp instanceof CudaSetUpKernels card ? new CudaStabilizationKernels(card, host, force) : host;
    }

    /** The source of the card's kernels. */
    static KernelSource source(int dimension, Element element) {
        return CudaCells.source("stabilization.cu", dimension, element, "");
    }

    /** For each cell, how many of its points are not resolved. */
    void count(double density, Vector flow, Vector counts);

    /** The term at a flow, for the control's means. The arguments and the memory must live as long as it does. */
    At at(double density, Vector flow, Vector means, VectorPool.Lease memory);

    /** Gradients are by the state in the adjoint's rows and the reverse, and spare the rows of fixed nodes. */
    interface At {
        /**
         * Subtracts the gradient by the flow from a residual. The force is the gradient by the control, at its points.
         */
        void gradient(@Nullable Vector residual, @Nullable Vector force);

        /**
         * Adds a multiple of the first's derivative to some rows, and gives the second's, along a step of the flow and
         * a change of the control's means. The step and the rows may be of the state alone.
         */
        void derivative(
                @Nullable Vector step,
                @Nullable Vector change,
                double factor,
                @Nullable Vector rows,
                @Nullable Vector force);

        /** The first's derivative by the flow, on the host. */
        Coupling.Factors entries(FlowLayout layout);
    }
}
