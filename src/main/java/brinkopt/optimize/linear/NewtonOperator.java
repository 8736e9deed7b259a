package brinkopt.optimize.linear;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.discrete.Dependence;
import brinkopt.model.discrete.Experiment;
import brinkopt.model.discrete.Lagrangian;
import brinkopt.model.discrete.Model;
import brinkopt.model.discrete.Stokes;
import brinkopt.sparse.Csr;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The Newton matrix J on a device: a {@link FlowMatrix} for each experiment, and what the eliminated blocks add.
 * Exchanging the rows of the states with those of the adjoints makes it symmetric.
 */
final class NewtonOperator implements Operator {
    final Model model;
    final List<FlowMatrix> flows;
    final Layout fields;
    private final boolean slips;

    /** The products with the W that tie experiments or cells together. */
    private final List<BiConsumer<Vector, Vector>> ties = new ArrayList<>();

    /** Holds the matrices of those. */
    private Backend scope;

    NewtonOperator(Model model, FlowLayout layout) {
        this.model = model;
        scope = model.backend().scope();
        Stream<Experiment> all = model.experiments().stream();
        flows = all.map(each -> new FlowMatrix(each, layout)).toList();
        fields = layout.byField(flows.size());
        slips = flows.stream().anyMatch(flow -> !flow.stokes.space.slip().isEmpty());
    }

    /** Replaces all but the scalar matrices. The old W is let go first, since it can be the largest thing in memory. */
    void couple(Lagrangian at, List<Elimination> eliminations) {
        ties.clear();
        scope.close();
        scope = model.backend().scope();
        flows.forEach(flow -> flow.couplings.clear());
        for (int k = 0; k < flows.size(); k++) {
            List<Coupling> couplings = flows.get(k).couplings;
            FlowLayout layout = flows.get(k).layout;
            // The objectives come after the terms, and have only the adjoint's rows.
            int parts = layout.fields() > 1
                    ? Integer.MAX_VALUE
                    : model.experiments().get(k).terms().size();
            at.parts().get(k).stream().limit(parts).forEach(part -> couplings.addAll(part.couplings(layout)));
            for (Elimination each : eliminations) {
                for (Dependence part : at.dependences(k, each.block())) {
                    Supplier<Coupling> own = () -> part.coupling(each.sensitivity());
                    boolean hasMass = flows.get(k).hasMass;
                    Coupling standIn = new Coupling(
                            (x, y) -> {}, () -> hasMass ? own.get().factors().get() : Coupling.Factors.NONE, false);
                    couplings.add(isLocal(at, each) ? own.get() : standIn);
                }
            }
        }
        eliminations.stream()
                .filter(each -> !isLocal(at, each))
                .forEach(each -> ties.add(flows.get(0).layout.fields() > 1 ? tie(at, each) : tieStates(at, each)));
    }

    private boolean isLocal(Lagrangian at, Elimination each) {
        IntStream users = IntStream.range(0, flows.size())
                .map(k -> at.dependences(k, each.block()).size());
        return users.sum() == 1 && each.inverse() == null;
    }

    private BiConsumer<Vector, Vector> tie(Lagrangian at, Elimination each) {
        Vector change = at.at().memory().vector(each.sensitivity().size());
        return (x, y) -> {
            at.forceChange(each.block(), x, change);
            each.respond(model.backend(), -1, change, change);
            at.subtract(each.block(), change, y);
        };
    }

    /** The same without adjoints, from each experiment's {@link Dependence#byState}. */
    private BiConsumer<Vector, Vector> tieStates(Lagrangian at, Elimination each) {
        double[] sensitivity = each.sensitivity().read();
        List<Csr> entries = IntStream.range(0, flows.size())
                .mapToObj(k -> at.dependences(k, each.block()).stream()
                        .flatMap(part -> part.byState(cell -> sensitivity[cell] != 0).stream())
                        .findFirst()
                        .orElseThrow())
                .toList();
        List<Matrix> forces = entries.stream().map(own -> scope.matrix(own, 1)).toList();
        List<Matrix> loads =
                entries.stream().map(own -> scope.matrix(own.transpose(), 1)).toList();
        Vector volumes = scope.vector(model.space().volumes());
        Vector change = scope.vector(sensitivity.length);
        FlowLayout layout = flows.get(0).layout;
        return (x, y) -> {
            for (int k = 0; k < flows.size(); k++) {
                scope.multiply(forces.get(k), 1, layout.velocities(model.of(k, x)), k == 0 ? null : change, change);
            }
            each.respond(scope, -1, change, change);
            scope.scaleRows(1, volumes, change, change);
            for (int k = 0; k < flows.size(); k++) {
                Vector rows = layout.velocities(model.of(k, y));
                scope.multiply(loads.get(k), 1, change, rows, rows);
            }
            model.each(y, (stokes, rows) -> {
                stokes.slip(rows);
                stokes.space.halos().dropGhosts(layout, rows);
            });
        };
    }

    /** Whether the entries of its diagonal blocks are all of it. */
    boolean hasExactEntries() {
        return flows.stream().flatMap(flow -> flow.couplings.stream()).allMatch(Coupling::exact);
    }

    /** Whether no eliminated block ties cells or experiments together. */
    boolean isUntied() {
        return ties.isEmpty();
    }

    /** The block diagonal matrix of one preconditioner for each experiment. */
    Preconditioner byExperiment(Stream<Preconditioner> blocks) {
        List<Preconditioner> all = blocks.toList();
        return (r, x) -> IntStream.range(0, all.size()).forEach(k -> all.get(k).apply(model.of(k, r), model.of(k, x)));
    }

    @Override
    public void apply(Vector x, Vector y) {
        try (VectorPool.Lease scratch = model.lease()) {
            Vector along = slips ? scratch.copyOf(x) : x;
            model.each(along, Stokes::slip);
            for (int k = 0; k < flows.size(); k++) {
                flows.get(k).multiply(model.of(k, along), model.of(k, y));
            }
            ties.forEach(tie -> tie.accept(along, y));
        }
    }
}
