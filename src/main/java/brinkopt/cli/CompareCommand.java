package brinkopt.cli;

import static java.util.Objects.requireNonNull;

import brinkopt.adapt.Comparison;
import brinkopt.adapt.Crossover;
import brinkopt.adapt.Device;
import brinkopt.adapt.Trial;
import brinkopt.error.ConvergenceException;
import brinkopt.error.InputException;
import brinkopt.error.ResourceException;
import brinkopt.io.CompareFile;
import brinkopt.io.OutputFolder;
import brinkopt.io.problem.ProblemFile;
import brinkopt.optimize.linear.Method;
import brinkopt.report.Reports;
import brinkopt.runtime.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** brinkopt compare. */
@Command(
        name = "compare",
        description = "Times each method on meshes of an adaptive loop, on each backend that works here.",
        footer = {
            "",
            "Example:",
            "  brinkopt compare configs/l-shape.toml --methods gmres,direct,mumps --set refinement.steps=30"
        })
final class CompareCommand extends OutputCommand {
    @Option(
            names = "--methods",
            split = ",",
            paramLabel = "METHOD",
            description = "Of gmres, minres, direct, mumps. Default: the first three; with PETSc, mumps for direct.")
    List<String> names = new ArrayList<>();

    @Option(names = "--time-limit", paramLabel = "SECONDS", description = "For one solve. Default: 600.")
    double timeLimit = 600;

    @Option(names = "--figures", description = "Also writes each figure of the report as an SVG file.")
    boolean figures;

    @Option(
            names = "--meshes",
            paramLabel = "WHICH",
            description = "doubling, all, or steps such as 0,10,20. Default: doubling, for sizes that double.")
    String meshes = "doubling";

    @Option(names = "--resume", description = "Keeps the meshes that the folder's compare.csv has finished.")
    boolean resume;

    private final List<Trial> trials = new ArrayList<>();

    @Override
    int execute() {
        if (!(timeLimit > 0)) {
            throw new InputException("--time-limit: must be positive");
        }
        ProblemFile problem = readProblem();
        List<Method> methods = methods(problem.device().kind() == Device.Kind.PETSC ? Method.MUMPS : Method.DIRECT);
        Comparison.Plan plan = new Comparison.Plan(methods, steps(), timeLimit);
        List<Device> devices = devices(problem.device());
        if (follows()) {
            try (Device device = devices.get(0)) {
                Comparison comparison = new Comparison(problem.study(), plan, List.of(device));
                comparison.run(among(device.team().broadcast(0, "")), trial -> {});
                return 0;
            }
        }
        try (OutputFolder out = openFolder(problem, "-compare", resume)) {
            Comparison comparison = new Comparison(problem.study(), plan, devices);
            Path earlier = out.path().resolve(OutputFolder.COMPARISON);
            if (resume && Files.exists(earlier) && out.holdsThisProblem()) {
                comparison.finished(CompareFile.read(earlier)).forEach(this::add);
                note("resuming with " + trials.size() + " trials that are finished");
            }
            String done =
                    trials.stream().map(trial -> String.valueOf(trial.step())).collect(Collectors.joining(","));
            comparison.run(among(devices.get(0).team().broadcast(0, done)), trial -> {
                add(trial);
                CompareFile.write(out.file(OutputFolder.COMPARISON), trials);
                Reports.ofComparison(problem, trials).write(out.file(OutputFolder.REPORT), figures);
            });
            if (trials.isEmpty()) {
                throw new InputException(
                        "--meshes: the loop ends before any of the steps " + meshes + "; raise refinement.steps");
            }
            Reports.ofComparison(problem, trials).write(out.file(OutputFolder.REPORT), figures);
            Crossover.verdicts(trials).forEach(out()::println);
            out().println("Wrote " + out.file(OutputFolder.REPORT));
        } finally {
            devices.forEach(Device::close);
        }
        if (trials.stream().anyMatch(trial -> trial.status() == Trial.Status.NOT_CONVERGED)) {
            throw new ConvergenceException("a method did not converge on some mesh; compare.csv says which");
        }
        return 0;
    }

    private @Nullable IntPredicate steps() {
        if (!meshes.matches("doubling|all|\\d{1,9}(,\\d{1,9})*+")) {
            throw new InputException(
                    "--meshes: must be doubling, all, or steps such as 0,10,20, not " + Text.quote(meshes));
        }
        return meshes.equals("doubling") ? null : meshes.equals("all") ? step -> true : among(meshes);
    }

    private static IntPredicate among(String steps) {
        return Stream.of(steps.split(",", -1))
                .filter(word -> !word.isEmpty())
                .map(Integer::valueOf)
                .collect(Collectors.toSet())::contains;
    }

    private void add(Trial trial) {
        print(trial);
        trials.add(trial);
        trials.sort(Comparator.comparingInt(Trial::step));
    }

    private List<Method> methods(Method direct) {
        try {
            return names.isEmpty()
                    ? List.of(Method.GMRES, Method.MINRES, direct)
                    : names.stream()
                            .map(name -> Text.choice(Method.class, name))
                            .distinct()
                            .toList();
        } catch (InputException e) {
            throw e.at("--methods");
        }
    }

    /** With "auto", the CPU and the card if it works. A card that fails here must not pass its work to the CPU. */
    private List<Device> devices(Device.Choice choice) {
        if (choice.kind() != Device.Kind.AUTO) {
            return List.of(Device.open(choice, this::note));
        }
        Device cpu = Device.open(Device.Choice.CPU, this::note);
        try {
            return List.of(cpu, Device.open(choice.with(Device.Kind.CUDA), this::note));
        } catch (ResourceException e) {
            note("comparing on the CPU only, since "
                    + requireNonNull(e.getCause()).getMessage());
            return List.of(cpu);
        }
    }

    private void print(Trial trial) {
        if (trials.isEmpty()) {
            out().println("step      ndof  method  backend newton  linear"
                    + "   set-up s    solve s    total s    least s     most s  memory MB  difference");
        }
        String start = Text.format(
                "%4d %9d  %-7s %-7s", trial.step(), trial.ndof(), Text.keyword(trial.method()), trial.backend());
        Trial.Cost cost = trial.cost();
        if (cost == null) {
            out().println(start + " " + Text.keyword(trial.status()).replace('-', ' '));
            return;
        }
        Trial.Times times = cost.times();
        out().println(start
                + Text.format(
                        "%7d %7d %10.3f %10.3f %10.3f %10.3f %10.3f %10.1f %11.1e",
                        cost.newtonSteps(),
                        cost.linearIterations(),
                        times.median() - times.linear(),
                        times.linear(),
                        times.median(),
                        times.least(),
                        times.most(),
                        (double) cost.bytes() / 1e6,
                        cost.difference()));
    }
}
