package brinkopt.bench;

import brinkopt.Problems;
import brinkopt.adapt.Estimate;
import brinkopt.adapt.Estimator;
import brinkopt.adapt.Marking;
import brinkopt.adapt.MeshSolve;
import brinkopt.adapt.Stage;
import brinkopt.adapt.Study;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.mesh.Bisection;
import brinkopt.optimize.Effort;
import brinkopt.runtime.Parallel;
import brinkopt.runtime.Stopwatch;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** One solve from zero, by phase: first in a cold JVM, then warm, then warm on one thread. */
public final class SolveBenchmark {
    private SolveBenchmark() {}

    public static void main(String[] arguments) {
        Study study = Problems.config(
                arguments[0], String.join(" ", List.of(arguments).subList(1, arguments.length)));
        int cores = Runtime.getRuntime().availableProcessors();
        System.out.println(String.join(" ", arguments) + "\nrun  threads     ndof  newton  linear   total"
                + Arrays.stream(Effort.Phase.values())
                        .map(phase -> Text.format("%10s", Text.keyword(phase)))
                        .collect(Collectors.joining())
                + "  estimate    refine  on host");
        run("cold", cores, study);
        if (!Boolean.getBoolean("coldOnly")) {
            run("warm", cores, study);
            double many = run("warm", cores, study);
            System.out.println(
                    Text.format("%d threads are %.2f times as fast as one%n", cores, run("warm", 1, study) / many));
        }
    }

    private static double run(String name, int threads, Study study) {
        return Parallel.with(threads, () -> {
            Stage stage = Stage.first(study);
            try (MeshSolve solve = MeshSolve.of(study, stage, new CpuBackend())) {
                Effort effort = solve.system().effort();
                Stopwatch watch = Stopwatch.start();
                Estimate estimate = Estimator.STANDARD.estimate(solve, solve.integrals());
                double estimating = watch.seconds();
                Bisection.refine(stage.space().mesh(), Marking.DOERFLER.mark(estimate.indicators(), 0.5));
                double onDevice = effort.secondsOnCard(study.solver().method());
                System.out.println(Text.format(
                                "%s%8d%9d%8d%8d%8.2f",
                                name,
                                threads,
                                stage.space().ndof(),
                                effort.newtonSteps(),
                                effort.linearIterations(),
                                solve.seconds())
                        + Arrays.stream(Effort.Phase.values())
                                .map(phase -> Text.format("%10.2f", effort.seconds(phase)))
                                .collect(Collectors.joining())
                        + Text.format(
                                "%10.2f%10.2f%8.0f%%",
                                estimating, watch.seconds() - estimating, 100 * (1 - onDevice / solve.seconds())));
                return solve.seconds();
            }
        });
    }
}
