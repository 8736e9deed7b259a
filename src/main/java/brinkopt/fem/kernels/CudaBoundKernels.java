package brinkopt.fem.kernels;

import brinkopt.linalg.Vector;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.linalg.cuda.KernelModule;
import brinkopt.linalg.cuda.Struct;

/** The kernels of bounds.cu. */
final class CudaBoundKernels implements BoundKernels {
    private final KernelModule module;
    private final Struct bounds;

    CudaBoundKernels(CudaBackend card, CellProblem problem, double wallDrag) {
        module = card.module(BoundKernels.source());
        bounds = module.struct("Bounds")
                .number("lower", problem.projection().bounds().lower())
                .number("upper", problem.projection().bounds().upper())
                .number("wallDrag", wallDrag)
                .vector("controlled", problem.controlled() == null ? null : card.vector(problem.controlled()));
    }

    @Override
    public void measure(Measure measure, Vector u, Vector v, Vector out) {
        int kind = switch (measure) {
            case EFFECT -> 0;
            case RELATIVE -> 1;
            case BARRIER -> 2;
        };
        module.launch("measure", u.size(), bounds, kind, u, v, out);
    }

    @Override
    public void project(Vector u, Vector g, Vector gamma, Vector out) {
        module.launch("projectStep", u.size(), bounds, u, g, gamma, out);
    }

    @Override
    public void startMultipliers(Vector u, Vector g, double mu, Vector multipliers) {
        module.launch("startMultipliers", u.size(), bounds, u, g, mu, multipliers);
    }

    @Override
    public void barrierModel(
            Vector u,
            Vector g,
            Vector multipliers,
            Vector curvature,
            Barrier barrier,
            Vector slope,
            Vector sensitivity) {
        Struct numbers = module.struct("Barrier")
                .number("mu", barrier.mu())
                .number("caution", barrier.caution())
                .number("growth", barrier.growth());
        module.launch("barrierModel", u.size(), bounds, u, g, multipliers, curvature, numbers, slope, sensitivity);
    }

    @Override
    public void advance(Advance step, Vector change, Vector u, Vector multipliers) {
        Struct numbers = module.struct("Advance")
                .number("mu", step.mu())
                .number("length", step.length())
                .number("kept", step.kept())
                .number("growth", step.growth())
                .number("bend", step.bend());
        module.launch("advance", u.size(), bounds, numbers, change, u, multipliers);
    }

    @Override
    public void smoothedModel(
            Vector u, Vector g, Vector gamma, Vector curvature, double mu, Vector shift, Vector sensitivity) {
        module.launch("smoothedModel", u.size(), bounds, u, g, gamma, curvature, mu, shift, sensitivity);
    }
}
