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
import brinkopt.linalg.KernelChoice;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.linalg.direct.Mumps;
import brinkopt.linalg.petsc.Petsc;
import brinkopt.model.discrete.DiscreteProblem;
import brinkopt.optimize.linear.Method;
import brinkopt.runtime.Launch;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Resources;
import brinkopt.runtime.Stopwatch;
import brinkopt.runtime.Text;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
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

    @Option(names = "--petsc", description = "Checks PETSc alone, on all processes if mpirun started them.")
    boolean petscAlone;

    @Option(
            names = "--benchmark",
            arity = "0..1",
            fallbackValue = "brinkopt-benchmark.md",
            paramLabel = "FILE",
            description = "Also times problems of real size on the CPU and the card, and writes the table to this"
                    + " file. Default: ${FALLBACK-VALUE}.")
    @Nullable
    Path benchmark;

    @Option(
            names = "--unknowns",
            paramLabel = "N",
            description = "About the size of the benchmark's largest problems. Default: 1000000.")
    int unknowns = 1_000_000;

    private boolean sound = true;

    /** What was found, for the head of the benchmark's file. */
    private final List<String> machine = new ArrayList<>();

    @Override
    int execute() {
        if (number < 0) {
            throw new InputException("--device: must not be negative");
        }
        if (unknowns < 1) {
            throw new InputException("--unknowns: must be positive");
        }
        if (petscAlone) {
            return checkPetsc();
        }
        describe("brinkopt " + Resources.version() + " on Java " + Runtime.version() + ", "
                + System.getProperty("os.name"));
        describe(
                "cpu: " + new CpuBackend().hardware() + ", " + Memory.describe((double) Memory.limit()) + " of memory");
        Study study = study(2, Element.TAYLOR_HOOD, Scheme.FULLY_DISCRETE);
        // A factorisation shares no solver with the Krylov methods, so each of the two is a check on the other.
        double[] factorised = solve(study, Method.DIRECT, Device.Choice.CPU);
        for (Method method : Method.values()) {
            if (method != Method.DIRECT) {
                checkSolve(study, method, Device.Choice.CPU, factorised);
            }
        }
        try {
            describe("mumps: " + Mumps.version());
        } catch (ResourceException e) {
            describe("mumps: not available");
        }
        Map<String, Device.Choice> working = new LinkedHashMap<>(Map.of("cpu", Device.Choice.CPU));
        for (KernelChoice kernels : List.of(KernelChoice.OWN, KernelChoice.VENDOR)) {
            if (!checkCard(kernels)) {
                break;
            }
            Device.Choice choice = new Device.Choice(Device.Kind.CUDA, number, kernels);
            List.of(Method.GMRES, Method.MINRES).forEach(method -> checkSolve(study, method, choice, factorised));
            working.put("cuda, " + Text.keyword(kernels), choice);
        }
        checkPetscApart();
        if (benchmark != null) {
            runBenchmark(benchmark, working);
        }
        out().println(sound ? "All that is installed works." : "Some checks FAILED.");
        return sound ? 0 : Main.MISSING_RESOURCE;
    }

    @Override
    boolean follows() {
        return petscAlone && Launch.rank() > 0;
    }

    private int checkPetsc() {
        Device.Choice choice = Device.Choice.CPU.with(Device.Kind.PETSC);
        Device.open(
                        choice,
                        line -> describe("petsc: " + line
                                + Petsc.mpiVersion().map(mpi -> ", with " + mpi).orElse("")))
                .close();
        Study study = study(2, Element.TAYLOR_HOOD, Scheme.FULLY_DISCRETE);
        double[] factorised = solve(study, Method.DIRECT, Device.Choice.CPU);
        List.of(Method.GMRES, Method.MINRES, Method.MUMPS)
                .forEach(method -> checkSolve(study, method, choice, factorised));
        return sound ? 0 : Main.MISSING_RESOURCE;
    }

    /** In a process of its own, since an MPI that fails to start ends its process. */
    private void checkPetscApart() {
        ProcessBuilder command = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "doctor",
                "--petsc");
        Optional.ofNullable(System.getProperty("brinkopt.petsc"))
                .ifPresent(path -> command.command().add(1, "-Dbrinkopt.petsc=" + path));
        try {
            Process process = command.redirectErrorStream(true).start();
            String text = new String(process.getInputStream().readAllBytes(), Charset.defaultCharset()).strip();
            boolean absent = text.contains(Petsc.NOT_FOUND);
            boolean works = process.waitFor() == 0;
            sound &= works || absent;
            out().println(text.replaceFirst("(?m)^error: ", absent ? "petsc: not available: " : "petsc: FAILED: "));
        } catch (IOException | InterruptedException e) {
            out().println("petsc: not checked, since no process could be started for it; try doctor --petsc");
        }
    }

    private void describe(String line) {
        out().println(line);
        machine.add(line);
    }

    /** The file grows line by line, so a run that is stopped leaves what it has measured. */
    private void runBenchmark(Path file, Map<String, Device.Choice> devices) {
        StringBuilder text = new StringBuilder();
        machine.forEach(line -> text.append("    ").append(line).append('\n'));
        text.append('\n');
        sound &= new Benchmark(devices, line -> {
                    try {
                        Files.writeString(file, text.append(line).append('\n'));
                    } catch (IOException e) {
                        throw new InputException("--benchmark: cannot write " + file);
                    }
                    out().println(line);
                    out().flush();
                })
                .run(unknowns);
        out().println("Wrote " + file);
    }

    private boolean checkCard(KernelChoice kernels) {
        Backend card;
        try {
            card = CudaBackend.open(number, kernels);
        } catch (DeviceFailure e) {
            // A machine may lack a card, or NVIDIA's optional libraries. Anything else is broken.
            sound &= e.isAbsence();
            describe("cuda" + (kernels == KernelChoice.OWN ? "" : " with the vendor's kernels") + ": "
                    + (e.isAbsence() ? "not available" : "FAILED") + ", since " + e.getMessage());
            return false;
        }
        try (card) {
            describe("cuda: device " + number + ", " + card.hardware());
            card.details().forEach(line -> describe("  " + line));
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
                                            a.seconds() + b.seconds(),
                                            a.tolerance())));
                }
            }
            out().println("  In 2D and 3D, with both elements and schemes. The meshes are too small to show speed.");
            worst.values()
                    .forEach(result -> report(
                            result.name(),
                            result.difference(),
                            result.tolerance(),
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
        String name = Text.keyword(method) + " against direct";
        try {
            Stopwatch watch = Stopwatch.start();
            double difference = KernelComparison.difference(reference, solve(study, method, choice));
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

    private static double[] solve(Study study, Method method, Device.Choice choice) {
        try (Device device = Device.open(choice, note -> {})) {
            return new AdaptiveLoop(study.with(study.solver().with(method)), device)
                    .run(step -> {})
                    .solution()
                    .flow();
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
