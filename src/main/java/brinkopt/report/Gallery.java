package brinkopt.report;

import static java.util.Objects.requireNonNull;

import brinkopt.adapt.Findings;
import brinkopt.adapt.Step;
import brinkopt.mesh.Locator;
import brinkopt.mesh.Mesh;
import brinkopt.model.results.Fit;
import brinkopt.model.results.Solution;
import brinkopt.model.statement.Problem;
import brinkopt.model.statistics.Lumen;
import brinkopt.runtime.Parallel;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All pictures of a solution, drawn view by view. Their size is bounded, whatever that of the mesh and the data. */
final class Gallery {
    /** Of a slice in 3D. Sixty of them in a dozen pictures then take a few megabytes. */
    private static final int SLICE_PIXELS = 128 * 128;

    /** Of the strays. More would hide the data, and the grey pixels still show them. */
    private static final int MOST_CROSSES = 2000;

    private final Problem problem;
    private final Solution solution;
    private final @Nullable Fit fit;
    private final Bodies bodies;
    private final Findings.Flow flow;
    private final boolean first;
    private final double[] deviations;
    private final Locator locator;
    private final List<View> views;

    private final List<List<Figure>> fields = new ArrayList<>();
    private final List<List<Figure>> fits = new ArrayList<>();
    private final List<Figure> meshes = new ArrayList<>();
    private final List<Supplier<Figure>> printedMeshes = new ArrayList<>();
    private @Nullable Figure histogram;
    private @Nullable String agreement;

    /** For one experiment. The first has the pictures of the control, and all have its views. */
    Gallery(Step step, int experiment, Findings findings, Bodies bodies) {
        problem = step.study().problems().get(experiment);
        solution = step.solutions().get(experiment);
        flow = findings.flows().get(experiment);
        fit = flow.fit();
        first = experiment == 0;
        deviations = findings.errorBars().logControl();
        Fit leading = findings.first().fit();
        this.bodies = bodies;
        Mesh mesh = solution.space().mesh();
        locator = new Locator(mesh);
        views = View.of(
                mesh,
                solution.space().isAxisymmetric(),
                leading == null ? null : leading.rows().extent());
        views.forEach(this::draw);
    }

    /** How well the fit explains what was given, in words. A simulation has no such thing. */
    Optional<String> agreement() {
        return Optional.ofNullable(agreement).map(flow::named);
    }

    List<View> views() {
        return views;
    }

    /** In 3D, on the three planes through the middle. */
    List<Figure> meshes() {
        return meshes;
    }

    List<Supplier<Figure>> printedMeshes() {
        return printedMeshes;
    }

    void addTo(Page page) {
        String of = flow.name().isEmpty() ? "" : " of experiment " + flow.name();
        addViews(page.heading("Solution" + of), fields);
        page.note((bodies.outline().facetCount() > 0
                        ? "Red lines are the outline of the "
                                + (problem.control().design() == null ? "bodies. " : "channel. ")
                        : "")
                + (views.get(0).isSliced() ? "Streamlines follow the part of the velocity within the slice. " : "")
                + "The pressure's colours saturate on a hundredth of the domain.");
        if (histogram != null) {
            addViews(page.heading((fit == null ? "Target and fit" : "Data and fit") + of), fits);
            page.note(
                    fit == null
                            ? "Where the flow is not observed, a pixel is grey."
                            : "A pixel shows the nearest row, and is grey if no row that was compared is near."
                                    + " A good fit leaves noise with no pattern in the difference.");
            Optional<Figure> profiles = fit == null
                    ? Optional.empty()
                    : Profiles.of(fit, views.get(0).mirrored());
            page.figures(Stream.concat(profiles.stream(), Stream.of(histogram))
                    .map(this::named)
                    .toList());
        }
    }

    private void addViews(Page page, List<List<Figure>> figures) {
        for (int k = 0; k < views.size(); k++) {
            page.figures(views.get(k), figures.get(k).stream().map(this::named).toList());
        }
    }

    /** The files of two experiments' figures must differ. */
    private Figure named(Figure figure) {
        return first
                ? figure
                : new Figure(
                        figure.name() + " " + flow.name(),
                        figure.title(),
                        figure.width(),
                        figure.height(),
                        figure.layers(),
                        figure.common());
    }

    private void draw(View view) {
        int side = FieldPictures.SIDE;
        Section sharp = new Section(problem, solution, locator, view.middle(), view.isSliced() ? side : 2 * side);
        sharp.sample(() -> (pixel, probe, point) -> {});
        double area = view.proportion(view.across()) * view.proportion(view.up());
        int pixels = view.isSliced() ? (int) Math.sqrt(SLICE_PIXELS / area) : side;
        FlowSection flow = new FlowSection(
                new Section(problem, solution, locator, view, pixels),
                solution.space().mesh(),
                problem.target().region());
        MeshPicture mesh = new MeshPicture(problem, sharp);
        printedMeshes.add(() -> mesh.draw(new PrintedMesh(solution.space().mesh(), sharp.view)));
        List<Supplier<Figure>> drawings = new ArrayList<>(List.of(() -> mesh.draw(null)));
        FieldPictures pictures = new FieldPictures(problem, bodies, flow);
        if (first) {
            drawings.addAll(pictures.ofControl(view.isSliced() ? flow.section : sharp, deviations));
        }
        Lumen lumen = problem.lumen();
        if (first && lumen != null) {
            drawings.add(() -> pictures.magnitude(
                    lumen.signal().magnitude(), requireNonNull(this.flow.wall()).surface()));
        }
        drawings.addAll(pictures.ofFlow(problem.hasTarget()));
        int firstFit = drawings.size();
        if (problem.hasTarget()) {
            drawings.addAll(compare(flow).drawings());
        }
        Figure[] drawn = new Figure[drawings.size()];
        Parallel.ranges(drawn.length, 1, (k, end) -> drawn[k] = drawings.get(k).get());
        meshes.add(drawn[0]);
        fields.add(List.of(drawn).subList(1, firstFit));
        fits.add(List.of(drawn).subList(firstFit, drawn.length));
    }

    /** The slices of any one view sample the whole domain, so the first gives the histogram of a target. */
    private FitPictures compare(FlowSection flow) {
        Residuals residuals = fit == null ? Residuals.of(problem.target(), flow) : Residuals.of(fit);
        if (histogram == null) {
            histogram = Histogram.of(residuals);
            agreement = fit == null ? residuals.agreement() : fit.verdict();
        }
        if (fit == null) {
            return new FitPictures(flow.section, residuals, IntUnaryOperator.identity(), List.of());
        }
        int[] rows = RowMarks.of(flow.section, fit.rows(), residuals::isCompared);
        return new FitPictures(
                flow.section,
                residuals,
                pixel -> rows[pixel],
                fit.rows().rejected().stream()
                        .filter(row ->
                                !Double.isNaN(fit.fitted()[row * fit.rows().dimension()]))
                        .limit(MOST_CROSSES)
                        .mapToObj(fit.rows()::position)
                        .toList());
    }
}
