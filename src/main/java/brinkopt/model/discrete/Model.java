package brinkopt.model.discrete;

import static java.util.Objects.requireNonNull;

import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The discrete problem on a device: choose the parameters so that the objectives and the penalties are least, subject
 * to each experiment's state equation and to the bounds. The experiments have one mesh and one element.
 */
public record Model(Parameter control, List<Experiment> experiments) {
    /** The one experiment that a problem states. */
    public static Model on(Backend backend, DiscreteProblem problem) {
        return on(backend, List.of(problem));
    }

    /** Several, which state the same control. */
    public static Model on(Backend backend, List<DiscreteProblem> problems) {
        List<Stokes> all =
                problems.stream().map(problem -> new Stokes(backend, problem)).toList();
        Parameter control = Experiment.control(all.get(0));
        return new Model(
                control,
                all.stream().map(stokes -> Experiment.of(stokes, control)).toList());
    }

    /** That of the first experiment, for what all have in common. */
    public Stokes stokes() {
        return experiments.get(0).stokes();
    }

    public Backend backend() {
        return stokes().backend;
    }

    public VectorPool.Lease lease() {
        return stokes().pool.lease();
    }

    public FlowSpace space() {
        return stokes().space;
    }

    public Bounds bounds() {
        return requireNonNull(control.bounds());
    }

    /** The blocks beside the control. In every iterate they have the values that their formulas give for its flow. */
    public List<Parameter> followers() {
        return experiments.stream().flatMap(each -> each.parameters().stream()).toList();
    }

    public boolean isLinear() {
        return experiments.stream().flatMap(each -> each.terms().stream()).allMatch(Term::isLinear);
    }

    /** The states of all experiments, and their adjoints. */
    public Layout fields() {
        return space().layout().byField(experiments.size());
    }

    /** One experiment's stretch of a vector that has as many numbers for each. */
    public Vector of(int experiment, Vector all) {
        int size = all.size() / experiments.size();
        return size == all.size() ? all : all.slice(experiment * size, size);
    }

    /** Does something with each experiment's stretch of a vector. */
    public void each(Vector all, BiConsumer<Stokes, Vector> action) {
        for (int k = 0; k < experiments.size(); k++) {
            action.accept(experiments.get(k).stokes(), of(k, all));
        }
    }

    /** A guess of the flows, or zeros, with the boundary values in place. */
    public Vector firstFlow(double @Nullable [] guess, VectorPool.Lease memory) {
        Vector flow = memory.vector(fields().size());
        for (int k = 0, size = space().size(); k < experiments.size(); k++) {
            DiscreteProblem problem = experiments.get(k).stokes().problem;
            of(k, flow)
                    .upload(
                            guess == null
                                    ? problem.lift()
                                    : problem.withBoundaryValues(Arrays.copyOfRange(guess, k * size, (k + 1) * size)));
        }
        return flow;
    }

    /** It takes the memory over, which holds the flow and the control. */
    public Iterate iterate(Vector flow, Vector value, double share, VectorPool.Lease memory) {
        // Each process has computed the control on its ghost cells itself, and rounding must not part them.
        space().halos().cells().update(value);
        Map<Parameter, Vector> values = new LinkedHashMap<>(Map.of(control, value));
        followers()
                .forEach(block -> values.put(block, memory.vector(block.space().size())));
        Iterate iterate = new Iterate(flow, Collections.unmodifiableMap(values), share, memory);
        try (VectorPool.Lease scratch = lease()) {
            followers().forEach(block -> at(iterate).project(block, iterate.value(block), scratch));
        }
        return iterate;
    }

    /** The flow after a step, with a copy of a control. */
    public Iterate after(Iterate from, Vector step, Vector value) {
        VectorPool.Lease memory = lease();
        Vector flow = memory.vector(step.size());
        backend().add(1, from.flow(), 1, step, flow);
        return iterate(flow, memory.copyOf(value), from.share(), memory);
    }

    public Lagrangian at(Iterate iterate) {
        IntFunction<Iterate> own = k -> iterate.with(of(k, iterate.flow()), iterate.memory());
        Stream<List<Linearization>> parts = IntStream.range(0, experiments.size())
                .mapToObj(k -> experiments.get(k).at(own.apply(k)));
        return new Lagrangian(this, iterate, parts.toList());
    }
}
