package brinkopt.io.problem;

import brinkopt.adapt.Device;
import brinkopt.adapt.Estimator;
import brinkopt.adapt.Marking;
import brinkopt.adapt.Refinement;
import brinkopt.adapt.Study;
import brinkopt.error.InputException;
import brinkopt.fem.Discretization;
import brinkopt.fem.Element;
import brinkopt.fem.Quadrature;
import brinkopt.fem.Scheme;
import brinkopt.formula.Field;
import brinkopt.io.InputFiles;
import brinkopt.io.data.formats.HeldFile;
import brinkopt.io.data.formats.ImagePlacement;
import brinkopt.linalg.KernelChoice;
import brinkopt.model.statement.Problem;
import brinkopt.optimize.SolverSettings;
import brinkopt.optimize.linear.Method;
import brinkopt.runtime.Notes;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A problem file, read and checked.
 *
 * @param settings the value in force for each key, defaults included
 * @param inputs the mesh and data files that it names
 * @param notes what was said while it was read
 * @param image where the voxels of its first target file lie, if that is a NIfTI image
 */
public record ProblemFile(
        Path path,
        Study study,
        Device.Choice device,
        boolean secondOrderCheck,
        boolean errorBars,
        Map<List<String>, Object> settings,
        Identity identity,
        List<Path> inputs,
        Notes notes,
        @Nullable ImagePlacement image) {
    private static final int DEFAULT_STEPS = 10;
    private static final int MAX_STEPS = 10_000;

    /** It leaves a design's cost within about 2e-5, which is a hundredth of what the mesh costs. */
    private static final double DESIGN_TOLERANCE = 1e-3;

    private enum Stabilization {
        AUTO,
        NONE
    }

    /** Each override is section.key=value. The notes are things that the user should know, but that are no errors. */
    public static ProblemFile read(Path path, List<String> overrides, Consumer<String> notes) {
        return parse(path, InputFiles.text(path, Document.MAX_BYTES), overrides, notes);
    }

    /** The same for a text that stands for the file at this path. */
    public static ProblemFile parse(Path path, String text, List<String> overrides, Consumer<String> notes) {
        return of(path, new Document(path, text, overrides), null, null, notes);
    }

    /** Only checks a text, whose target has been read. */
    static void check(Path path, String text, TargetReader rows, Consumer<String> notes) {
        Document document = new Document(path, text, List.of());
        document.known = rows;
        of(path, document, null, null, notes);
    }

    /** The flow of a problem file for a given control. Its target and its control are not read. */
    public static ProblemFile readForSimulation(
            Path path, List<String> overrides, String control, @Nullable String experiment, Consumer<String> notes) {
        return of(
                path,
                new Document(path, InputFiles.text(path, Document.MAX_BYTES), overrides),
                control,
                experiment,
                notes);
    }

    /** As it is or, if it has only a flow, as a simulation with no drag. */
    public static ProblemFile readAny(Path path, List<String> overrides, Consumer<String> notes) {
        Document document = new Document(path, InputFiles.text(path, Document.MAX_BYTES), overrides);
        return of(
                path,
                document,
                Stream.of("target", "control", "design", "exact", "experiment").anyMatch(document::hasSection)
                        ? null
                        : "0",
                null,
                notes);
    }

    /**
     * What a program gives in the place of a key's text.
     *
     * @param functions a field for the mesh's dimension, in the place of formulas
     * @param arrays in the place of a file, also for the key {@link #CONTROL}
     */
    public record Supplies(
            Map<List<String>, IntFunction<Field>> functions,
            Map<String, HeldFile> arrays,
            @Nullable HeldMesh mesh) {
        /** The key of a simulation's control. */
        public static final String CONTROL = "control";
    }

    /** A file, or none, with such supplies. With a control it is read for a simulation. */
    public static ProblemFile with(
            @Nullable Path file,
            List<String> overrides,
            Supplies supplies,
            @Nullable String control,
            @Nullable String experiment,
            Consumer<String> notes) {
        Path path = file == null ? Path.of("the problem") : file;
        Document document =
                new Document(path, file == null ? "" : InputFiles.text(file, Document.MAX_BYTES), overrides);
        supplies.functions.forEach((key, field) -> document.set(key, new ProblemReader.Supplied(field), "a function"));
        supplies.arrays.forEach((key, arrays) -> {
            if (!key.equals(Supplies.CONTROL)) {
                document.set(Document.path(key), document.hold(key, arrays), "the arrays");
            }
        });
        if (supplies.mesh != null) {
            document.set(List.of("mesh", "file"), supplies.mesh, "the arrays");
        }
        HeldFile given = supplies.arrays.get(Supplies.CONTROL);
        return of(
                path,
                document,
                control != null && given != null ? document.hold(Supplies.CONTROL, given) : control,
                experiment,
                notes);
    }

    private static ProblemFile of(
            Path path,
            Document document,
            @Nullable String control,
            @Nullable String experiment,
            Consumer<String> notes) {

        SolverSettings solver = readSolver(document);
        Notes said = new Notes(notes);
        ProblemReader reader = new ProblemReader(document, said);
        Setting given = new Setting("--control", control, "the command line", value -> {});
        Map<String, Problem> experiments =
                control == null ? reader.read() : Map.of("", reader.readSimulation(given, experiment));
        Problem problem = experiments.values().iterator().next();
        Refinement refinement = readRefinement(document, problem);
        if (refinement.estimator() == Estimator.EDGES
                && control == null
                && problem.control().resolution() == null) {
            throw document.get("refinement.estimator").error("\"edges\" needs target.noise or total variation");
        }
        Study study = new Study(
                experiments,
                reader.readSections(),
                readDiscretization(document, problem.mesh().dimension()),
                refinement,
                solver);
        if (experiments.size() > 1 && study.discretization().scheme() != Scheme.FULLY_DISCRETE) {
            throw document.get("discretization.scheme")
                    .error("several experiments share a control with one value on each cell, so they need the"
                            + " fully-discrete scheme");
        }
        Device.Choice device = new Device.Choice(
                backend(document),
                (int) document.get("solver.device").or(0).whole(0, Integer.MAX_VALUE),
                document.get("solver.kernels").or(KernelChoice.AUTO).choice(KernelChoice.class));
        boolean secondOrderCheck =
                document.get("solver.second_order_check").or(false).flag() && control == null;
        boolean errorBars = document.get("solver.error_bars").or(false).flag()
                && control == null
                && allowsErrorBars(document, study);
        Identity identity = Identity.of(
                document,
                control == null
                        ? Map.of()
                        : Map.of("--control", given.isFile() ? Identity.content(document.path(given)) : control),
                problem.mesh()
                        .groups()
                        .find(problem.mesh().dimension() - 1, "all")
                        .isPresent());
        return new ProblemFile(
                path,
                study,
                device,
                secondOrderCheck,
                errorBars,
                document.inForce(),
                identity,
                document.inputs(),
                said,
                reader.image());
    }

    private static boolean allowsErrorBars(Document document, Study study) {
        Setting setting = document.get("solver.error_bars");
        if (Double.isNaN(study.problem().target().unit())) {
            throw setting.error(
                    "they follow from the noise of measured rows, so they need target.file and target.noise");
        }
        Problem.Control control = study.problem().control();
        if (!control.isGiven() && control.penalty() == Problem.PenaltyKind.QUADRATIC) {
            throw setting.error(
                    "the quadratic penalty is no prior to trust; take \"smooth\" or \"total-variation\", or set"
                            + " this to false");
        }
        return true;
    }

    /** Whether a problem asks for several processes. One that cannot be read does not. */
    public static boolean isShared(Path path, List<String> overrides) {
        try {
            return backend(new Document(path, InputFiles.text(path, Document.MAX_BYTES), overrides))
                    == Device.Kind.PETSC;
        } catch (InputException e) {
            return false;
        }
    }

    private static Device.Kind backend(Document document) {
        return document.get("solver.backend").or(Device.Kind.AUTO).choice(Device.Kind.class);
    }

    /** The keys whose earlier values a new value for this one replaces: itself, and its other ways of being said. */
    public static List<List<String>> replacedBy(String key) {
        try {
            List<String> path = Document.path(key.strip());
            return Stream.concat(
                            Stream.of(path),
                            Keys.ALTERNATIVES.getOrDefault(String.join(".", path), List.of()).stream()
                                    .map(Document::path))
                    .toList();
        } catch (InputException e) {
            // Reading the problem will refuse the key.
            return List.of();
        }
    }

    /** The file's name without its extension. */
    public String name() {
        return String.valueOf(path.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
    }

    private static Discretization readDiscretization(Document document, int dimension) {
        Scheme scheme =
                document.get("discretization.scheme").or(Scheme.FULLY_DISCRETE).choice(Scheme.class);
        Element element =
                document.get("discretization.element").or(Element.TAYLOR_HOOD).choice(Element.class);
        Stabilization stabilization = document.get("discretization.stabilization")
                .or(Stabilization.AUTO)
                .choice(Stabilization.class);
        Setting degree = document.get("discretization.quadrature_degree").or(Discretization.defaultDegree(dimension));
        return new Discretization(
                scheme, element, (int) degree.whole(1, Quadrature.MAX_DEGREE), stabilization == Stabilization.AUTO);
    }

    private static Refinement readRefinement(Document document, Problem problem) {
        Problem.Control control = problem.control();
        Refinement none = Refinement.NONE;
        Setting tolerance = document.get("refinement.tolerance");
        Setting maxNdof = document.get("refinement.max_ndof");
        int steps = tolerance.isGiven() || maxNdof.isGiven()
                ? MAX_STEPS
                : document.hasSection("refinement") ? DEFAULT_STEPS : 0;
        return new Refinement(
                document.get("refinement.strategy").or(none.strategy()).choice(Refinement.Strategy.class),
                document.get("refinement.estimator")
                        .or(
                                control.smoothness() != null
                                                || control.design() != null
                                                || (problem.lumen() != null && control.isGiven())
                                        ? Estimator.WEIGHTED
                                        : control.resolution() != null ? Estimator.EDGES : none.estimator())
                        .choice(Estimator.class),
                document.get("refinement.marking").or(none.marking()).choice(Marking.class),
                document.get("refinement.theta").or(none.theta()).number(t -> t > 0 && t <= 1, "above 0 and at most 1"),
                (int) document.get("refinement.steps").or(steps).whole(0, MAX_STEPS),
                tolerance.isGiven() ? tolerance.number(t -> t >= 0, "zero or positive") : none.tolerance(),
                maxNdof.isGiven() ? maxNdof.whole(1, Long.MAX_VALUE) : none.maxNdof());
    }

    private static SolverSettings readSolver(Document document) {
        SolverSettings usual = SolverSettings.DEFAULT;
        double tight = document.hasSection("design") ? DESIGN_TOLERANCE : usual.tolerance();
        Setting tolerance = document.get("solver.tolerance").or(tight);
        boolean rough = tolerance.is("estimator");
        return new SolverSettings(
                document.get("solver.method").or(usual.method()).choice(Method.class),
                document.get("solver.last_resort").or(usual.lastResort()).flag(),
                rough ? tight : tolerance.number(t -> t > 0 && t < 1, "between 0 and 1, or \"estimator\""),
                rough,
                (int) document.get("solver.max_newton_steps")
                        .or(usual.maxNewtonSteps())
                        .whole(1, Integer.MAX_VALUE),
                (int) document.get("solver.max_linear_iterations")
                        .or(usual.maxLinearIterations())
                        .whole(1, Integer.MAX_VALUE));
    }
}
