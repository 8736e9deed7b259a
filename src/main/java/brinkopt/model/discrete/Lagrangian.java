package brinkopt.model.discrete;

import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import java.util.List;
import java.util.stream.Stream;

/**
 * All parts of a model at one iterate, and their sums. Flows and residuals are those of all experiments.
 *
 * @param parts for each experiment
 */
public record Lagrangian(Model model, Iterate at, List<List<Linearization>> parts) {
    /** The sum of the objectives, up to a constant. */
    public double objective() {
        Stream<Linearization> all = parts.stream().flatMap(List::stream);
        return all.mapToDouble(Linearization::value).sum();
    }

    /** A block's penalty, up to a constant. */
    public double penalty(Parameter block) {
        try (VectorPool.Lease scratch = model.lease()) {
            return block.penalty().at(at.value(block), scratch).value();
        }
    }

    /** An experiment's A: ν K and the terms' scalar matrices, as values on the pattern of the stiffness. */
    public void assemble(int experiment, Vector values) {
        Stokes stokes = model.experiments().get(experiment).stokes();
        stokes.backend.scale(1, stokes.stiffness.values(), values);
        parts.get(experiment).forEach(part -> part.addScalarMatrix(values));
    }

    /** The loads less the left sides of the state and the adjoint equations, for each experiment's A. */
    public void residual(List<Matrix> assembled, Vector residual) {
        for (int k = 0; k < parts.size(); k++) {
            Stokes stokes = model.experiments().get(k).stokes();
            Vector rows = model.of(k, residual);
            stokes.residual(assembled.get(k), model.of(k, at.flow()), rows);
            parts.get(k).forEach(part -> part.addResidual(rows));
            stokes.dropFixed(rows);
        }
        constrain(residual);
    }

    /** Leaves the rows along slip facets, and those that this process owns. */
    public void constrain(Vector residual) {
        model.each(residual, (stokes, rows) -> {
            stokes.slip(rows);
            stokes.space.halos().dropGhosts(stokes.space.layout(), rows);
        });
    }

    public List<Dependence> dependences(int experiment, Parameter block) {
        return parts.get(experiment).stream()
                .flatMap(part -> Stream.ofNullable(part.dependences().get(block)))
                .toList();
    }

    /** R′ less the force. Where the flows solve their equations, that is the gradient of the cost by the block. */
    public Vector gradient(Parameter block, VectorPool.Lease memory) {
        Vector gradient = force(block, memory);
        try (VectorPool.Lease scratch = model.lease()) {
            model.backend().add(1, block.penalty().at(at.value(block), scratch).gradient(), -1, gradient, gradient);
        }
        return gradient;
    }

    /** Minus the gradient by a block, its penalty aside. */
    public Vector force(Parameter block, VectorPool.Lease memory) {
        Vector force = memory.vector(block.space().size());
        sum(block, force, (k, dependence, into) -> dependence.force(into));
        return force;
    }

    /** The value that a block's projection formula gives for its force. Returns its derivative by the force. */
    public Vector project(Parameter block, Vector value, VectorPool.Lease memory) {
        Vector sensitivity = memory.vector(value.size());
        sum(block, value, (k, dependence, into) -> dependence.force(into));
        ((Penalty.Pointwise) block.penalty()).minimize(value, value, sensitivity);
        return sensitivity;
    }

    /** The derivative of a block's force along a step of the flows. */
    public void forceChange(Parameter block, Vector step, Vector change) {
        sum(block, change, (k, dependence, into) -> dependence.forceChange(model.of(k, step), into));
    }

    /** Subtracts from a residual what a change of a block adds to the equations. */
    public void subtract(Parameter block, Vector change, Vector residual) {
        for (int k = 0; k < parts.size(); k++) {
            Vector rows = model.of(k, residual);
            dependences(k, block).forEach(dependence -> dependence.subtract(change, rows));
        }
        constrain(residual);
    }

    private interface Summand {
        void write(int experiment, Dependence dependence, Vector into);
    }

    private void sum(Parameter block, Vector sum, Summand summand) {
        try (VectorPool.Lease scratch = model.lease()) {
            int terms = 0;
            for (int k = 0; k < parts.size(); k++) {
                for (Dependence dependence : dependences(k, block)) {
                    Vector next = terms++ == 0 ? sum : scratch.vector(sum.size());
                    summand.write(k, dependence, next);
                    if (terms > 1) {
                        model.backend().add(1, sum, 1, next, sum);
                    }
                }
            }
        }
    }
}
