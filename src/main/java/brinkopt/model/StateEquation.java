package brinkopt.model;

import brinkopt.linalg.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** A sum of terms, on the nodes where the velocity is not given. The adjoint equation has its transposed derivative. */
public record StateEquation(Stokes stokes, Drag drag, List<Term> others) {
    public List<Term> terms() {
        return Stream.concat(Stream.of(stokes, drag), others.stream()).toList();
    }

    /** A: the sum of the terms' scalar matrices, into the values of a matrix on the velocity's pattern. */
    public void assembleScalarMatrix(Vector flow, Vector control, double[] values) {
        Arrays.fill(values, 0);
        terms().forEach(term -> term.addScalarMatrix(flow, control, values));
    }
}
