package brinkopt.bench;

import brinkopt.Problems;
import brinkopt.adapt.AdaptiveLoop;
import brinkopt.adapt.Device;
import brinkopt.adapt.Study;
import brinkopt.model.results.Solution;
import brinkopt.optimize.IterationCounts;
import brinkopt.optimize.linear.Method;
import brinkopt.runtime.Parallel;
import brinkopt.runtime.Text;

/** Iterations to 1e-8 on adaptive meshes of 30,000 and a million unknowns, and on the L-shape's meshes given. */
public final class IterationBenchmark {
    private IterationBenchmark() {}

    public static void main(String[] meshFiles) {
        System.out.println("   ndof  gmres  minres  problem");
        for (String name : new String[] {"layer", "l-shape"}) {
            for (int size : new int[] {30_000, 1_000_000}) {
                count(name, "refinement.marking=doerfler refinement.steps=200 refinement.max_ndof=" + size);
            }
        }
        for (String file : meshFiles) {
            count("l-shape", "refinement.steps=0 mesh.file=" + file);
        }
    }

    private static void count(String name, String overrides) {
        Study study = Problems.config(name, overrides);
        try (Device device = Device.open(Device.Choice.CPU, note -> {})) {
            System.out.println(Parallel.with(Runtime.getRuntime().availableProcessors(), () -> {
                Solution solution =
                        new AdaptiveLoop(study, device).run(step -> {}).solution();
                return Text.format(
                        "%7d%7d%8d  %s %s",
                        solution.space().ndof(),
                        IterationCounts.at(study, solution, Method.GMRES),
                        IterationCounts.at(study, solution, Method.MINRES),
                        name,
                        overrides);
            }));
        }
    }
}
