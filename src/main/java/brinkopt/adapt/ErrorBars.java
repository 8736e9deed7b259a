package brinkopt.adapt;

import static java.util.Objects.requireNonNull;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Subdomain;
import brinkopt.fem.Transfer;
import brinkopt.mesh.LatticeMesh;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.PlaneCut;
import brinkopt.mesh.WallFitting;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Model;
import brinkopt.model.results.BoundaryTotals;
import brinkopt.model.results.Fit;
import brinkopt.model.results.Gauge;
import brinkopt.model.results.Solution;
import brinkopt.model.statement.Problem;
import brinkopt.model.statistics.Lumen;
import brinkopt.model.statistics.Noise;
import brinkopt.optimize.KktSystem;
import brinkopt.optimize.Posterior;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Standard deviations, by Laplace's approximation.
 *
 * @param figures by their {@link Key}
 * @param logControl that of log u on each cell, or nothing
 */
public record ErrorBars(Map<Key, Double> figures, double[] logControl) {
    public static final ErrorBars NONE = new ErrorBars(Map.of(), new double[0]);

    /** What a figure measures. */
    public enum Quantity {
        FLUX,
        MEAN_PRESSURE,
        DROP
    }

    /** A figure of an experiment, on a part of the boundary or on a section. */
    public record Key(String experiment, boolean ofSection, String name, Quantity quantity) {}

    /** The noise's part of a vessel's figures hardly depends on the mesh, so it takes cubes so many times as wide. */
    private static final double COARSER = 2;

    private static final int WALL_AND_TWO_ENDS = 3;

    /** A mesh with fewer cells is quick as it is. */
    private static final int FEW_CELLS = 3000;

    /**
     * The powers of a vessel's width that a flux goes with for given speeds, and by Poiseuille's law a pressure for a
     * given flux.
     */
    private static final double FLUX_POWER = 2;

    private static final double PRESSURE_POWER = 4;

    /**
     * Those of a step or, for a vessel without a control, their interpolants on a coarser mesh that has its sections.
     */
    static List<Solution> flowsToUse(Step step) {
        Study study = step.study();
        Lumen lumen = study.problem().lumen();
        Mesh first = study.problem().mesh();
        if (lumen == null || !study.problem().control().isGiven() || first.cellCount() < FEW_CELLS) {
            return step.solutions();
        }
        Mesh mesh = LatticeMesh.like(first, lumen.level(), COARSER * LatticeMesh.spacing(first));
        if (mesh.boundaryLabels().cardinality()
                        < Math.min(first.boundaryLabels().cardinality(), WALL_AND_TWO_ENDS)
                || study.sections().stream()
                        .anyMatch(plane ->
                                PlaneCut.of(mesh, plane.point(), plane.normal()).isEmpty())) {
            return step.solutions();
        }
        List<FlowSpace> spaces = Stage.on(study, mesh).spaces();
        return IntStream.range(0, spaces.size())
                .mapToObj(k -> {
                    Solution fine = step.solutions().get(k);
                    double[] flow = Transfer.between(fine.space(), fine.flow(), spaces.get(k));
                    int width = fine.space().width();
                    IntStream.range(0, spaces.get(k).nodeCount())
                            .filter(spaces.get(k)::isFixed)
                            .forEach(node -> Arrays.fill(flow, node * width, (node + 1) * width, 0));
                    return new Solution(
                            spaces.get(k), flow, new double[spaces.get(k).controlSize()], false);
                })
                .toList();
    }

    /**
     * A vessel's wall is off by the noise of its magnitudes, and by the mesh's facets. Both count like a change of its
     * width.
     */
    private static void addWall(Step step, Map<Key, Double> deviations) {
        Lumen lumen = step.study().problem().lumen();
        if (lumen == null) {
            return;
        }
        double share = 2
                * Math.hypot(
                        lumen.deviation(),
                        WallFitting.roughness(step.solution().space().mesh(), lumen.level()))
                / lumen.width();
        for (int k = 0; k < step.solutions().size(); k++) {
            Solution solution = step.solutions().get(k);
            gauges(step.study(), k, solution.space()).forEach((key, weights) -> {
                double[] all = Gauge.spread(weights, solution.space());
                double part = share
                        * (key.quantity == Quantity.FLUX ? FLUX_POWER : PRESSURE_POWER)
                        * Kernels.PLAIN.dot(all, 0, solution.flow(), 0, all.length);
                deviations.computeIfPresent(key, (unused, own) -> Math.hypot(own, part));
            });
        }
    }

    /** They widen by the root of χ² where a fit leaves more than its noise. */
    static ErrorBars of(Step step, Model model, Iterate solution) {
        Study study = step.study();
        Map<Key, Posterior.Figure> figures = new LinkedHashMap<>();
        double chiSquare = 1;
        for (int k = 0; k < step.solutions().size(); k++) {
            int experiment = k;
            Problem problem = study.problems().get(k);
            FlowSpace whole = model.experiments().get(k).stokes().space.whole();
            Subdomain part = model.experiments().get(k).stokes().space.subdomain();
            gauges(study, k, whole)
                    .forEach((key, weights) -> figures.put(
                            key,
                            new Posterior.Figure(
                                    experiment,
                                    () -> part == null
                                            ? Gauge.spread(weights, whole)
                                            : part.flowOf(Gauge.spread(weights, whole)))));
            Noise noise = requireNonNull(problem.target().noise());
            chiSquare = Math.max(
                    chiSquare,
                    requireNonNull(Fit.of(problem, step.solutions().get(k))).chiSquare()
                            * Math.pow(noise.typical(), 2)
                            / noise.variance());
        }
        double widening = Math.sqrt(chiSquare);
        try (KktSystem system = new KktSystem(model, study.solver().exact())) {
            Posterior.Deviations found = Posterior.of(system, solution, List.copyOf(figures.values()));
            Map<Key, Double> deviations = new LinkedHashMap<>();
            figures.keySet().forEach(key -> deviations.put(key, widening * found.figures()[deviations.size()]));
            addWall(step, deviations);
            Subdomain part = model.space().subdomain();
            double[] map = part == null ? found.logControl() : part.gatherCells(found.logControl());
            return new ErrorBars(
                    deviations,
                    study.problem().control().isGiven()
                            ? new double[0]
                            : Arrays.stream(map).map(each -> widening * each).toArray());
        }
    }

    private static Map<Key, Map<Integer, Double>> gauges(Study study, int experiment, FlowSpace space) {
        Map<Key, Map<Integer, Double>> weights = new LinkedHashMap<>();
        String own = study.names().get(experiment);
        BoundaryTotals.parts(study.problems().get(experiment), space.mesh()).forEach((name, labels) -> {
            Gauge gauge = Gauge.ofBoundary(space, labels);
            // Each figure takes a solve, and in a vessel only those of the open ends mean anything.
            if (gauge.area() > 0
                    && (study.problem().lumen() == null
                            || !List.of("all", LatticeMesh.WALL).contains(name))) {
                weights.put(new Key(own, false, name, Quantity.FLUX), gauge.flux());
                weights.put(new Key(own, false, name, Quantity.MEAN_PRESSURE), gauge.pressure());
            }
        });
        List<Gauge> sections = study.sections().stream()
                .map(plane -> Gauge.ofSection(space, plane))
                .toList();
        for (int k = 0; k < sections.size(); k++) {
            String name = study.sections().get(k).name();
            weights.put(new Key(own, true, name, Quantity.FLUX), sections.get(k).flux());
            weights.put(
                    new Key(own, true, name, Quantity.MEAN_PRESSURE),
                    sections.get(k).pressure());
            weights.put(new Key(own, true, name, Quantity.DROP), sections.get(0).dropTo(sections.get(k)));
        }
        return weights;
    }

    /** Those of a boundary or a section, as outputs name them. */
    public Map<String, Double> byKey(String experiment, boolean ofSection, String name) {
        return Arrays.stream(Quantity.values())
                .map(quantity -> new Key(experiment, ofSection, name, quantity))
                .filter(figures::containsKey)
                .collect(Collectors.toMap(
                        key -> key.quantity.name().toLowerCase(Locale.ROOT) + "_sd",
                        key -> requireNonNull(figures.get(key))));
    }
}
