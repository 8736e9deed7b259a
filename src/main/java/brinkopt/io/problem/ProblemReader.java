package brinkopt.io.problem;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Region;
import brinkopt.formula.Expression;
import brinkopt.formula.Field;
import brinkopt.formula.FormulaField;
import brinkopt.io.data.formats.ImagePlacement;
import brinkopt.mesh.Box;
import brinkopt.mesh.Mesh;
import brinkopt.model.statement.BoundaryCondition;
import brinkopt.model.statement.ExactSolution;
import brinkopt.model.statement.Measured;
import brinkopt.model.statement.Plane;
import brinkopt.model.statement.Problem;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Text;
import brinkopt.sparse.WarmUp;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes the mathematical problem from the sections mesh, define, flow, boundary, target, control and exact. */
final class ProblemReader {
    /** A mesher's rounding may put the axis this share of the mesh's height below zero. */
    private static final double BELOW_AXIS = 1e-9;

    private final Document document;
    private final Mesh mesh;
    private final int d;
    private final boolean axisymmetric;
    private final FieldReader fields;
    private final Notes notes;

    /** For each target file so far, where its voxels lie. */
    private final List<Optional<ImagePlacement>> images;

    /** The data, if the mesh is made from them. */
    private final @Nullable TargetReader rows;

    /** A value that the Java API gives in the place of formulas: a field for each dimension. */
    record Supplied(IntFunction<Field> field) {}

    private ProblemReader(ProblemReader whole, String experiment) {
        document = whole.document.within(experiment);
        mesh = whole.mesh;
        d = whole.d;
        axisymmetric = whole.axisymmetric;
        fields = whole.fields.within(document);
        notes = whole.notes;
        images = whole.images;
        rows = experiment.equals(whole.document.names("experiment").get(0)) ? whole.rows : null;
    }

    ProblemReader(Document document, Notes notes) {
        this.document = document;
        this.notes = notes;
        images = new ArrayList<>();
        WarmUp.common();
        Setting shape = document.get("mesh.shape");
        boolean ofData = shape.is("data") || shape.is("vessel");
        Document first = document.names("experiment").stream()
                .findFirst()
                .map(document::within)
                .orElse(document);
        requireOneKind();
        if (ofData && !first.get("target.file").isGiven()) {
            throw shape.error("this shape is made from the rows of target.file, which is missing");
        }
        rows = ofData ? TargetReader.alone(first, notes) : null;
        mesh = GeometryReader.mesh(document, rows, notes);
        d = mesh.dimension();
        axisymmetric = readAxisymmetry();
        WarmUp.ofWidth(2 * d);
        fields = new FieldReader(document, mesh, notes);
    }

    private void requireOneKind() {
        for (String name : document.names("experiment")) {
            Setting place = document.get(List.of("experiment", name));
            if (!name.matches("[\\w-]{1,60}")) {
                throw place.error(
                        "a name becomes part of those of output fields, so it has only letters, digits, _ and -");
            }
            Stream.of("target", "boundary", "exact")
                    .filter(document::hasSection)
                    .forEach(section -> {
                        throw place.error("cannot stand beside [" + section
                                + "]; each experiment has its own boundary and target");
                    });
            Stream.of("viscosity", "axisymmetric")
                    .map(key -> document.get(List.of("experiment", name, "flow", key)))
                    .filter(Setting::isGiven)
                    .forEach(key -> {
                        throw key.error(
                                "is the same for all experiments, since they share one control; give it in [flow]");
                    });
        }
    }

    /** The flow of one experiment, or of the file, for a given control. Only [exact] needs [control], for its force. */
    Problem readSimulation(Setting control, @Nullable String experiment) {
        List<String> names = document.names("experiment");
        if (experiment == null ? !names.isEmpty() : !names.contains(experiment)) {
            throw control.error(
                    names.isEmpty()
                            ? "the file has no [experiment], so leave --experiment out"
                            : "name one of the experiments with --experiment: " + String.join(", ", names));
        }
        Problem.Flow flow = document.hasSection("exact")
                ? readExact().flow()
                : (experiment == null ? this : new ProblemReader(this, experiment)).readFlow(null);
        return Problem.simulation(mesh, flow, fields.controlField(control));
    }

    /** That of the first target file, if it is a NIfTI image. */
    @Nullable
    ImagePlacement image() {
        return images.isEmpty() ? null : images.get(0).orElse(null);
    }

    List<Plane> readSections() {
        return GeometryReader.sections(document, mesh);
    }

    private Problem.Flow readFlow(Problem.@Nullable Target target) {
        return new Problem.Flow(
                readViscosity(),
                readDensity(),
                fields.field(document.get("flow.force").or(Collections.nCopies(d, 0))),
                readBoundary(target),
                axisymmetric,
                readDepth());
    }

    private boolean readAxisymmetry() {
        Setting setting = document.get("flow.axisymmetric").or(false);
        if (!setting.flag()) {
            return false;
        }
        if (d == 3) {
            throw setting.error("turns a 2D mesh about the x axis, but this mesh is 3D");
        }
        Box box = Box.around(mesh);
        if (box.lower()[FlowSpace.RADIAL] < -BELOW_AXIS * box.side(FlowSpace.RADIAL)) {
            throw setting.error("y is the distance from the axis, but the mesh reaches y = "
                    + Text.number(box.lower()[FlowSpace.RADIAL]) + "; mesh only the half with y >= 0");
        }
        return true;
    }

    private double readDepth() {
        Setting setting = document.get("flow.depth");
        double depth = setting.isGiven() ? setting.limit(gap -> gap > 0, "positive") : Double.POSITIVE_INFINITY;
        if (Double.isFinite(depth) && (d == 3 || axisymmetric)) {
            throw setting.error("is the gap between the plates of a plane flow, but this one is "
                    + (d == 3 ? "3D" : "axisymmetric"));
        }
        if (!Double.isFinite(Problem.Flow.plateDrag(readViscosity(), depth))) {
            throw setting.error("is too small beside the viscosity");
        }
        return depth;
    }

    private double readViscosity() {
        return document.get("flow.viscosity").or(1).number(nu -> nu > 0, "positive");
    }

    /** By their names, or one without a name. */
    Map<String, Problem> read() {
        if (document.hasSection("design")) {
            new DesignReader(document, mesh).requireNoTarget();
        }
        if (document.hasSection("exact")) {
            return Map.of("", readExact());
        }
        List<String> names = document.hasSection("experiment") ? document.names("experiment") : List.of("");
        if (names.isEmpty()) {
            throw document.get("experiment")
                    .error("has no experiment; give each a section, as in [experiment.NAME.target]");
        }
        List<Problem.Target> targets = new ArrayList<>();
        List<Problem.Flow> flows = new ArrayList<>();
        for (String name : names) {
            ProblemReader own = name.isEmpty() ? this : new ProblemReader(this, name);
            Problem.Target target = own.readTarget();
            double weight = targets.isEmpty() ? 1 : targets.get(0).unit() / target.unit();
            if (!targets.isEmpty()
                    && Double.isNaN(target.unit())
                            != Double.isNaN(targets.get(0).unit())) {
                throw own.document
                        .get("target.noise")
                        .error("weighs the experiments against each other, so all have a file with a noise or"
                                + " none has");
            }
            targets.add(target.with(
                    target.measured(),
                    TapsReader.read(own.document, mesh, target, notes),
                    Double.isNaN(weight) ? 1 : weight));
            flows.add(own.readFlow(target));
            if (!name.isEmpty() && !flows.get(flows.size() - 1).isDriven()) {
                throw document.get(List.of("experiment", name))
                        .error("nothing drives its flow; give a boundary a velocity, a pressure or measured ="
                                + " true, or give a force");
            }
        }
        Problem.Control control = readControl(flows, targets);
        Map<String, Problem> problems = new LinkedHashMap<>();
        IntStream.range(0, names.size())
                .forEach(k ->
                        problems.put(names.get(k), new Problem(mesh, flows.get(k), targets.get(k), control, null)));
        return problems;
    }

    /** Without [control] u is zero, and the measured boundaries are all that is fitted. */
    private Problem.Control readControl(List<Problem.Flow> flows, List<Problem.Target> targets) {
        if (document.hasSection("design")) {
            return new DesignReader(document, mesh)
                    .read(
                            flows,
                            fields.controlField(document.get("control.prior").or(0)),
                            fields.region("control.region"));
        }
        if (document.hasSection("control") || document.hasSection("exact")) {
            return new ControlReader(
                            document,
                            mesh,
                            fields.controlField(document.get("control.prior").or(0)),
                            fields.region("control.region"))
                    .read(flows, targets, readViscosity());
        }
        if (flows.stream().allMatch(flow -> flow.sides().measured().isEmpty())) {
            throw document.get("control.alpha")
                    .error("is missing, as is all of [control], and no boundary has measured = true; so there"
                            + " is nothing to fit");
        }
        return Problem.Control.given(FormulaField.constant("control", new double[1]));
    }

    private Problem readExact() {
        Expression prior = fields.scalar(document.get("control.prior").or(0));
        Problem.Control control = readControl(List.of(), List.of());
        double viscosity = readViscosity();

        for (String key : List.of(
                "flow.force",
                "target.velocity",
                "target.file",
                "target.region",
                "target.components",
                "target.fit",
                "target.noise",
                "target.pressure_file",
                "control.region")) {
            if (document.get(key).isGiven()) {
                throw document.get(key)
                        .error("cannot be given with [exact], from which the force and the target are derived");
            }
        }
        ExactSolution.Fields state = exactFields("");
        ExactSolution.Fields adjoint = exactFields("adjoint_");
        ExactSolution exact = document.get("exact.velocity")
                .reading(() -> ExactSolution.derive(
                        fields.algebra(),
                        state,
                        adjoint,
                        new ExactSolution.Fluid(
                                viscosity, readDensity(), axisymmetric, Problem.Flow.plateDrag(viscosity, readDepth())),
                        control.projection(),
                        prior));
        BitSet everyLabel = new BitSet();
        everyLabel.set(0, mesh.groups().numbersOfLabel().size());
        List<BoundaryCondition> boundary = readBoundary(null);
        boundary.add(
                0,
                new BoundaryCondition(
                        "the whole boundary", everyLabel, BoundaryCondition.Kind.VELOCITY, exact.velocity()));
        Problem.Target target = new Problem.Target(exact.target(), Region.EVERYWHERE);
        return new Problem(
                mesh,
                new Problem.Flow(viscosity, readDensity(), exact.force(), boundary, axisymmetric, readDepth()),
                target,
                control,
                exact);
    }

    private Problem.Target readTarget() {
        if (document.hasSection("design")) {
            new DesignReader(document, mesh).requireNoTarget();
            return Problem.Target.nothing(d);
        }
        Setting velocity = document.get("target.velocity");
        if (velocity.isGiven() == document.get("target.file").isGiven()) {
            throw velocity.error("give either this or target.file");
        }
        if (!velocity.isGiven()) {
            TargetReader reader = rows == null ? new TargetReader(document, d, notes) : rows;
            images.add(Optional.ofNullable(reader.image()));
            return reader.read(mesh, fields.region("target.region"));
        }
        Setting fit = document.get("target.fit");
        if (fit.isGiven() && fit.choice(Measured.Kind.class) != Measured.Kind.FIELD) {
            throw fit.error("needs the rows of a target.file, and target.velocity has none");
        }
        List<Integer> components = DataKeys.components(document, d);
        return new Problem.Target(
                fields.field(velocity),
                fields.region("target.region"),
                components,
                null,
                TargetReader.noise(document, components, d, null, notes),
                null,
                1);
    }

    private ExactSolution.Fields exactFields(String prefix) {
        return new ExactSolution.Fields(
                document.get("exact." + prefix + "velocity").items(d).stream()
                        .map(fields::scalar)
                        .toList(),
                fields.scalar(document.get("exact." + prefix + "pressure")));
    }

    private List<BoundaryCondition> readBoundary(Problem.@Nullable Target target) {
        return new BoundaryReader(document, mesh, target, fields::field, fields::scalarField).read();
    }

    private double readDensity() {
        return document.get("flow.density").or(0).number(rho -> rho >= 0, "zero or positive");
    }
}
