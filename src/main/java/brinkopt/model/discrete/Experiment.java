package brinkopt.model.discrete;

import static java.util.Objects.requireNonNull;

import brinkopt.fem.FlowSpace;
import brinkopt.model.statement.Mapping;
import brinkopt.model.statement.Problem;
import brinkopt.model.statement.Resolution;
import brinkopt.model.statement.Taps;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * One flow through the medium: the Stokes equations with more terms, and what it is compared with.
 *
 * @param parameters the blocks that it has for itself. They have no bounds, and a {@link Penalty.Pointwise}
 */
public record Experiment(Stokes stokes, List<Term> terms, List<Objective> objectives, List<Parameter> parameters) {
    /** With the parts that its problem states. This is the one place that knows them all. */
    public static Experiment of(Stokes stokes, Parameter control) {
        Problem given = stokes.problem.given();
        List<Term> terms = new ArrayList<>(List.of(new Drag(stokes, control)));
        List<Parameter> parameters = new ArrayList<>();
        if (given.flow().plateDrag() > 0) {
            terms.add(new PlateDrag(stokes));
        }
        if (given.flow().density() > 0) {
            terms.add(new Convection(stokes));
        }
        if (given.flow().density() > 0 && stokes.space.discretization().stabilized()) {
            terms.add(new Stabilization(stokes, control));
            FlowSpace whole = stokes.space.whole();
            if (whole.facets().open().length > 0) {
                terms.add(new Backflow(stokes));
            }
        }
        if (stokes.space.isAxisymmetric()) {
            terms.add(new Hoop(stokes));
        }
        if (!given.flow().sides().measured().isEmpty()) {
            MeasuredBoundary boundary = new MeasuredBoundary(stokes);
            terms.add(boundary);
            parameters.add(boundary.velocity);
        }
        Objective misfit = given.control().design() != null
                ? new Dissipation(stokes, control)
                : given.target().comparesRows()
                        ? RowMisfit.of(stokes, requireNonNull(given.target().measured()))
                        : new FieldMisfit(stokes);
        Taps taps = given.target().taps();
        return new Experiment(
                stokes,
                List.copyOf(terms),
                taps == null ? List.of(misfit) : List.of(misfit, new TapMisfit(stokes, taps)),
                List.copyOf(parameters));
    }

    /** The control that a problem states. All experiments on its mesh can share it. */
    public static Parameter control(Stokes stokes) {
        Problem.Control given = stokes.problem.given().control();
        Bounds bounds = new Bounds(stokes);
        if (given.design() != null) {
            return new Parameter(
                    bounds.space, Mapping.IDENTITY, bounds, new FluidBudget(stokes, bounds, given.design()));
        }
        if (given.penalty() == Problem.PenaltyKind.QUADRATIC) {
            return new Parameter(
                    bounds.space, Mapping.IDENTITY, bounds, QuadraticPenalty.ofControl(stokes, bounds.space));
        }
        if (given.smoothness() != null) {
            return new Parameter(bounds.space, Mapping.IDENTITY, bounds, new SmoothPenalty(stokes, given.smoothness()));
        }
        Resolution data = requireNonNull(given.resolution());
        return new Parameter(bounds.space, data.solidity(), bounds, new TotalVariation(stokes, bounds.space, data));
    }

    /** The iterate has this experiment's flow alone. */
    public List<Linearization> at(Iterate iterate) {
        Stream<Linearization> own = terms.stream().map(term -> term.at(iterate));
        return Stream.concat(own, objectives.stream().map(part -> part.at(iterate)))
                .toList();
    }
}
