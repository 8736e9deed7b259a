package brinkopt;

import brinkopt.adapt.Study;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.model.discrete.Experiment;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Lagrangian;
import brinkopt.model.discrete.Model;
import brinkopt.model.results.Solution;
import brinkopt.optimize.Jacobian;
import brinkopt.optimize.ProjectedStep;
import java.util.ArrayList;
import java.util.List;

/** Builds discrete models and their iterates for tests. */
public final class Models {
    private Models() {}

    public static Model onCpu(Study study) {
        return Model.on(new CpuBackend(), Problems.assemble(study));
    }

    /** Copies of a flow, or of the boundary values alone, and of a control. */
    public static Iterate iterate(Model model, double[] flow, double[] control) {
        VectorPool.Lease memory = model.lease();
        return model.iterate(
                flow == null ? model.firstFlow(null, memory) : memory.copyOf(flow), memory.copyOf(control), 1, memory);
    }

    /** The plain method's Newton matrix at a solution's flow. */
    public static Jacobian plainAt(Model model, Solution solution) {
        Iterate at = iterate(model, solution.flow(), solution.control());
        return ProjectedStep.projected(model, at, 0, at.flow());
    }

    /** The residual of the model alone, without a linear solver. */
    public static double[] residual(Model model, Iterate at) {
        Lagrangian parts = model.at(at);
        List<Matrix> assembled = new ArrayList<>();
        for (Experiment experiment : model.experiments()) {
            Matrix stiffness = experiment.stokes().stiffness;
            assembled.add(stiffness.withValues(new double[stiffness.values().size()]));
            parts.assemble(
                    assembled.size() - 1, assembled.get(assembled.size() - 1).values());
        }
        Vector residual = model.backend().vector(at.flow().size());
        parts.residual(assembled, residual);
        return residual.toArray();
    }
}
