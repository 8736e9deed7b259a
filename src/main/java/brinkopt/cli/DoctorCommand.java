package brinkopt.cli;

import brinkopt.adapt.AdaptiveLoop;
import brinkopt.adapt.Device;
import brinkopt.adapt.Stage;
import brinkopt.adapt.Study;
import brinkopt.error.BrinkoptException;
import brinkopt.error.InputException;
import brinkopt.error.ResourceException;
import brinkopt.fem.Element;
import brinkopt.fem.Scheme;
import brinkopt.io.problem.ProblemFile;
import brinkopt.linalg.Backend;
import brinkopt.linalg.DeviceFailure;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.model.DiscreteProblem;
import brinkopt.optimize.linear.Method;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Resources;
import brinkopt.runtime.Stopwatch;
import brinkopt.runtime.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** brinkopt doctor. */
@Command(
        name = "doctor",
        description = {
            "Says which backends and solvers work here, and verifies each against the CPU.",
            "Exits 0 if all that is installed agrees, and 3 if not."
        })
final class DoctorCommand extends BaseCommand {

    /** Two backends differ by the order of their sums alone. */
    private static final double KERNEL_TOLERANCE = 1e-11;

    /** Two solves differ by the solver's tolerance times the problem's condition. */
    private static final double SOLVE_TOLERANCE = 1e-7;

    private static final String PROBLEM = """
            flow = {viscosity = 0.5}
            boundary = {right = {outflow = true}}
            control = {alpha = 0.1, lower = 0.5, upper = 2, prior = "x", region = "y > 0.2"}
            target = {region = "x > 0.3"}
            """;

    @Option(names = "--device", paramLabel = "N", description = "The card to check. Default: 0.")
    int number;

    private boolean sound = true;

    @Override
    int execute() {
        if (number < 0) {
            throw new InputException("--device: must not be negative");
        }
        out().println("brinkopt " + Resources.version() + " on Java " + Runtime.version() + ", "
                + System.getProperty("os.name"));
        out().println("cpu: " + new CpuBackend().hardware() + ", " + Memory.describe((double) Memory.limit())
                + " of memory");
        Study study = study(2, Element.TAYLOR_HOOD, Scheme.FULLY_DISCRETE);
        double[] reference = solve(study, Device.Choice.CPU);
        for (Method method : Method.values()) {
            checkSolve(study, method, Device.Choice.CPU, reference);
        }
        if (checkCard()) {
            List.of(Method.GMRES, Method.MINRES)
                    .forEach(method ->
                            checkSolve(study, method, new Device.Choice(Device.Kind.CUDA, number), reference));
        }
        out().println(sound ? "All that is installed works." : "Some checks FAILED.");
        return sound ? 0 : Main.MISSING_RESOURCE;
    }

    private boolean checkCard() {
        Backend card;
        try {
            card = CudaBackend.open(number);
        } catch (DeviceFailure e) {
            out().println("cuda: not available, since " + e.getMessage());
            return false;
        }
        try (card) {
            out().println("cuda: device " + number + ", " + card.hardware());
            card.details().forEach(line -> out().println("  " + line));
            Map<String, KernelComparison.Result> worst = new LinkedHashMap<>();
            for (Study study : variants()) {
                try (Backend scope = card.scope()) {
                    KernelComparison.of(
                                    scope,
                                    DiscreteProblem.assemble(
                                            study.problem(), Stage.first(study).space()))
                            .forEach(result -> worst.merge(
                                    result.name(),
                                    result,
                                    (a, b) -> new KernelComparison.Result(
                                            a.name(),
                                            Math.max(a.difference(), b.difference()),
                                            a.cpuSeconds() + b.cpuSeconds(),
                                            a.seconds() + b.seconds())));
                }
            }
            out().println("  In 2D and 3D, with both elements and schemes. The meshes are too small to show speed.");
            worst.values()
                    .forEach(result -> report(
                            result.name(),
                            result.difference(),
                            KERNEL_TOLERANCE,
                            Text.format(
                                    "%8.2f ms, on the CPU %.2f ms",
                                    1e3 * result.seconds(), 1e3 * result.cpuSeconds())));
            return true;
        } catch (DeviceFailure e) {
            out().println("  FAILED: " + e.getMessage());
            sound = false;
            return false;
        }
    }

    private void checkSolve(Study study, Method method, Device.Choice choice, double[] reference) {
        String name = "solve with " + Text.keyword(method);
        try {
            Stopwatch watch = Stopwatch.start();
            double difference = KernelComparison.difference(
                    reference, solve(study.with(study.solver().with(method)), choice));
            report(name, difference, SOLVE_TOLERANCE, Text.format("%8.2f ms", 1e3 * watch.seconds()));
        } catch (BrinkoptException e) {
            boolean absent = e instanceof ResourceException && choice.kind() == Device.Kind.CPU;
            out().println(Text.format(
                    "  %-27s %s: %s", name, absent ? "not available" : "FAILED", String.valueOf(e.getMessage())));
            sound &= absent;
        }
    }

    private void report(String name, double difference, double tolerance, String times) {
        sound &= difference <= tolerance;
        out().println(Text.format(
                "  %-27s %-6s difference %.1e %s", name, difference <= tolerance ? "ok" : "FAILED", difference, times));
    }

    private static double[] solve(Study study, Device.Choice choice) {
        try (Device device = Device.open(choice, note -> {})) {
            return new AdaptiveLoop(study, device).run(step -> {}).solution().flow();
        }
    }

    private static List<Study> variants() {
        List<Study> variants = new ArrayList<>();
        for (Element element : Element.values()) {
            for (Scheme scheme : Scheme.values()) {
                variants.addAll(List.of(study(2, element, scheme), study(3, element, scheme)));
            }
        }
        return variants;
    }

    private static Study study(int dimension, Element element, Scheme scheme) {
        String third = dimension == 2 ? "]" : ", x*z]";
        List<String> settings = List.of(
                "mesh.shape=" + (dimension == 2 ? "square" : "cube"),
                "mesh.cells=" + (dimension == 2 ? 11 : 3),
                "flow.force=[9*y, 20*sin(3*x)" + third,
                "target.velocity=[-9*y, 5*x" + third,
                "discretization.element=" + Text.keyword(element),
                "discretization.scheme=" + Text.keyword(scheme));
        return ProblemFile.parse(Path.of("doctor"), PROBLEM, settings, note -> {})
                .study();
    }
}
