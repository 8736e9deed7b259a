package brinkopt.fem.kernels;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.linalg.cuda.KernelSource;

/**
 * The work on the bounds a ≤ u ≤ b that goes point by point. g is the gradient of the cost, and the multipliers hold
 * λa and λb for each point. Where the control does not act, it stays as it is and every other result is zero.
 */
public interface BoundKernels {
    /** Functions of a control u and a value v. The drag w + u, with the walls' w, is the scale of u. */
    enum Measure {
        /** |v| drag: for a gradient, what a change of u by the drag does to the cost. */
        EFFECT,
        /** v / drag². */
        RELATIVE,
        /** -log((u - a)/w) - log((b - u)/(b - a)), whose second term is zero for b = ∞. */
        BARRIER
    }

    /**
     * A step of the interior-point method.
     *
     * @param length the multiple of the Newton step that is taken; negative against it
     * @param kept the share of its distance to a bound that a point keeps at least, and a multiplier of its size
     * @param growth the most by which the drag at a point may grow or shrink
     * @param bend if positive, the step is straight in log(bend + u), and else in u
     */
    record Advance(double mu, double length, double kept, double growth, double bend) {}

    /**
     * The terms that the interior-point method adds to the cost's model.
     *
     * @param caution this many times |slope| over a point's room downhill is added to its curvature
     * @param growth the room above a point is at most this many times its drag
     */
    record Barrier(double mu, double caution, double growth) {}

    /** The kernels of a backend's device. What they allocate belongs to its scope. */
    static BoundKernels on(Backend backend, CellProblem problem, double wallDrag) {
        return backend instanceof CudaBackend card
                ? new CudaBoundKernels(card, problem, wallDrag)
                : new CpuBoundKernels(problem, wallDrag);
    }

    /** The source of the card's kernels. */
    static KernelSource source() {
        return KernelSource.of("bounds.cu");
    }

    void measure(Measure measure, Vector u, Vector v, Vector out);

    /** Π(u - g/γ). */
    void project(Vector u, Vector g, Vector gamma, Vector out);

    /** Multipliers that balance g where it presses against a bound, and are μ over the distance to it besides. */
    void startMultipliers(Vector u, Vector g, double mu, Vector multipliers);

    /** The slope g - μ/(u - a) + μ/(b - u), and 1/(curvature + λa/(u - a) + λb/(b - u) + caution |slope|/room). */
    void barrierModel(
            Vector u,
            Vector g,
            Vector multipliers,
            Vector curvature,
            Barrier barrier,
            Vector slope,
            Vector sensitivity);

    /** Takes a step of u and of its multipliers, in place. Each point is held back on its own. */
    void advance(Advance step, Vector change, Vector u, Vector multipliers);

    /**
     * Newton's step δu = shift + sensitivity δ(y·z) on u = Π_μ(u - g/γ). Π_μ is the projection, smoothed after Chen,
     * Harker, Kanzow and Smale so that its solutions are those of the barrier problem. For μ = 0 it is Π.
     */
    void smoothedModel(Vector u, Vector g, Vector gamma, Vector curvature, double mu, Vector shift, Vector sensitivity);
}
