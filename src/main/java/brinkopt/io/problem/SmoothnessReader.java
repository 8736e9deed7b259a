package brinkopt.io.problem;

import static java.util.Objects.requireNonNull;

import brinkopt.fem.Quadrature;
import brinkopt.formula.Field;
import brinkopt.mesh.Box;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.model.statement.BoundaryCondition;
import brinkopt.model.statement.Problem;
import brinkopt.model.statement.Resolution;
import brinkopt.model.statement.Smoothness;
import brinkopt.model.statement.Taps;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads the numbers of the smooth penalty, and guesses those that are not given. */
record SmoothnessReader(Document document, Mesh mesh) {
    /** At the start u varies by a factor of e over half the domain. The data correct both. */
    private static final double FIRST_SPREAD = 1;

    Smoothness read(Field prior, List<Problem.Flow> flows, List<Problem.Target> targets, Resolution resolution) {
        Setting length = document.get("control.length");
        Setting spread = document.get("control.spread");
        boolean guessed = !document.get("control.prior").isGiven();
        return new Smoothness(
                length.isGiven()
                        ? length.number(x -> x > 0, "positive")
                        : Box.around(mesh).longestSide() / 2,
                spread.isGiven() ? spread.number(x -> x > 0, "positive") : FIRST_SPREAD,
                !length.isGiven(),
                !spread.isGiven(),
                guessed ? level(flows, targets, resolution) : typical(prior),
                guessed);
    }

    /** The geometric mean over the cells. */
    private double typical(Field prior) {
        double[] values = Quadrature.of(mesh.dimension(), 0).sample(prior, mesh);
        if (Arrays.stream(values).anyMatch(value -> !(value > 0))) {
            throw document.get("control.prior")
                    .error("must be positive everywhere, since the smooth penalty takes its logarithm");
        }
        return Math.exp(Arrays.stream(values).map(Math::log).average().orElseThrow());
    }

    /** By Darcy's law from a known gradient of the pressure; or else the drag that just shows in the data. */
    private double level(List<Problem.Flow> flows, List<Problem.Target> targets, Resolution resolution) {
        double floor = flows.get(0).viscosity() / Math.pow(Box.around(mesh).longestSide(), 2);
        OptionalDouble logarithm = IntStream.range(0, flows.size())
                .mapToDouble(k -> gradient(flows.get(k), targets.get(k).taps())
                        / requireNonNull(targets.get(k).noise()).speed())
                .filter(drag -> drag > 0 && Double.isFinite(drag))
                .map(Math::log)
                .average();
        return logarithm.isPresent() ? Math.max(floor, Math.exp(logarithm.getAsDouble())) : resolution.drag();
    }

    private double gradient(Problem.Flow flow, @Nullable Taps taps) {
        DoubleStream pressures = taps != null
                ? Arrays.stream(taps.pressures())
                : flow.boundary().stream()
                        .filter(each -> each.kind() == BoundaryCondition.Kind.OPEN)
                        .mapToDouble(this::pressure);
        DoubleSummaryStatistics range = pressures.summaryStatistics();
        return (range.getMax() - range.getMin())
                / Box.around(mesh.dimension(), taps != null ? taps.positions() : mesh.coordinates())
                        .longestSide();
    }

    /** On one of its facets. */
    private double pressure(BoundaryCondition open) {
        int size = mesh.dimension() + 1;
        int facet = Arrays.stream(mesh.boundaryFacets())
                .filter(each -> open.labels().get(mesh.facetLabels()[each]))
                .findFirst()
                .orElseThrow();
        Simplex simplex = new Simplex(mesh).moveTo(facet / size);
        return open.pressure() == null
                ? 0
                : open.pressure().sampler(1).at(simplex.position(simplex.middle(facet % size)));
    }
}
