package brinkopt.model;

import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The Stokes equations and more terms, on the nodes where the velocity is not given. The adjoint equation has its
 * transposed derivative.
 */
public record StateEquation(Stokes stokes, Drag drag, List<Term> others) {
    public List<Term> terms() {
        return Stream.concat(Stream.of(drag), others.stream()).toList();
    }

    /** The term of inertia, if there is one. */
    public Optional<Convection> convection() {
        return term(Convection.class);
    }

    StateEquation withoutInertia() {
        return new StateEquation(
                stokes,
                drag,
                others.stream().filter(term -> !(term instanceof Convection)).toList());
    }

    public Optional<MeasuredBoundary> measuredBoundary() {
        return term(MeasuredBoundary.class);
    }

    private <T extends Term> Optional<T> term(Class<T> kind) {
        return others.stream().filter(kind::isInstance).map(kind::cast).findFirst();
    }

    /** Whether A is ν K + M_u and no more. */
    public boolean isBrinkman() {
        return withoutInertia().others.isEmpty();
    }

    /** The force less the left sides. An A that holds the drag and no other term saves a loop over the cells. */
    void residual(Vector flow, Vector control, @Nullable Matrix assembled, Vector residual) {
        Matrix brinkman = isBrinkman() ? assembled : null;
        stokes.residual(brinkman == null ? stokes.stiffness() : brinkman, flow, residual);
        (brinkman == null ? terms() : others).forEach(term -> term.subtract(flow, control, residual));
    }

    /** A: ν K and the terms' scalar matrices, into the values of a matrix on the velocity's pattern. */
    public void assembleScalarMatrix(Vector flow, Vector control, Vector values) {
        stokes.copyStiffness(values);
        addScalarMatrices(flow, control, values);
    }

    /** The terms' part of that. Where A {@link #isBrinkman}, a change of the control gives the change of A. */
    public void addScalarMatrices(Vector flow, Vector control, Vector values) {
        terms().forEach(term -> term.addScalarMatrix(flow, control, values));
    }
}
