package brinkopt.cli;

import static java.util.Objects.requireNonNull;

import brinkopt.adapt.Comparison;
import brinkopt.adapt.Device;
import brinkopt.adapt.Trial;
import brinkopt.error.ConvergenceException;
import brinkopt.error.InputException;
import brinkopt.error.ResourceException;
import brinkopt.io.CompareFile;
import brinkopt.io.OutputFolder;
import brinkopt.io.problem.ProblemFile;
import brinkopt.optimize.Effort;
import brinkopt.optimize.linear.Method;
import brinkopt.report.Reports;
import brinkopt.runtime.Text;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** brinkopt compare. */
@Command(
        name = "compare",
        description = "Solves each mesh with each method, on each backend that works here, and tabulates them.",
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

    private final List<Trial> trials = new ArrayList<>();

    @Override
    int execute() {
        if (!(timeLimit > 0)) {
            throw new InputException("--time-limit: must be positive");
        }
        ProblemFile problem = readProblem();
        List<Method> methods = methods(problem.device().kind() == Device.Kind.PETSC ? Method.MUMPS : Method.DIRECT);
        List<Device> devices = devices(problem.device());
        if (follows()) {
            try (Device device = devices.get(0)) {
                new Comparison(problem.study(), methods, List.of(device), timeLimit).run(trial -> {});
                return 0;
            }
        }
        try (OutputFolder out = openFolder(problem, "-compare", false)) {
            try {
                new Comparison(problem.study(), methods, devices, timeLimit).run(trial -> {
                    print(trial);
                    trials.add(trial);
                    CompareFile.write(out.file(OutputFolder.COMPARISON), trials);
                });
            } finally {
                if (!trials.isEmpty()) {
                    Reports.ofComparison(problem, trials).write(out.file(OutputFolder.REPORT), figures);
                }
            }
            Comparison.verdicts(trials).forEach(out()::println);
            out().println("Wrote " + out.file(OutputFolder.REPORT));
        } finally {
            devices.forEach(Device::close);
        }
        if (trials.stream().anyMatch(trial -> trial.status() == Trial.Status.NOT_CONVERGED)) {
            throw new ConvergenceException("a method did not converge on some mesh; compare.csv says which");
        }
        return 0;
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
                    + "   set-up s    solve s    total s  memory MB  difference");
        }
        String start = Text.format(
                "%4d %9d  %-7s %-7s", trial.step(), trial.ndof(), Text.keyword(trial.method()), trial.backend());
        Trial.Cost cost = trial.cost();
        if (cost == null) {
            out().println(start + " " + Text.keyword(trial.status()).replace('-', ' '));
            return;
        }
        Effort effort = cost.effort();
        out().println(start
                + Text.format(
                        "%7d %7d %10.3f %10.3f %10.3f %10.1f %11.1e",
                        effort.newtonSteps(),
                        effort.linearIterations(),
                        cost.seconds() - effort.seconds(Effort.Phase.LINEAR),
                        effort.seconds(Effort.Phase.LINEAR),
                        cost.seconds(),
                        (double) cost.bytes() / 1e6,
                        cost.difference()));
    }
}
