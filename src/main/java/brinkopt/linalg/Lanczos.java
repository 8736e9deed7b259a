package brinkopt.linalg;

import brinkopt.runtime.DoubleList;
import brinkopt.sparse.Kernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;

/** Lanczos's method with full reorthogonalisation, on the host, for a symmetric matrix whose rows a team shares. */
public final class Lanczos {
    /**
     * An approximate eigenpair.
     *
     * @param share of the start's square. These are the weights of Gauss's rule for the start's spectrum
     * @param residual an eigenvalue lies within this of the value
     */
    public record Ritz(double value, double share, double residual) {}

    /** A new direction this short, beside the first diagonal entry, is rounding noise: the Krylov space is complete. */
    private static final double BREAKDOWN = 1e-12;

    private final Team team;
    private final UnaryOperator<double[]> matrix;
    private final List<double[]> basis = new ArrayList<>();
    private final DoubleList diagonal = new DoubleList();
    private final DoubleList beside = new DoubleList();
    private double[] next;
    private double norm;

    public Lanczos(Team team, UnaryOperator<double[]> matrix, double[] start) {
        this.team = team;
        this.matrix = matrix;
        next = start;
        norm = Math.sqrt(dot(start, start));
    }

    private double dot(double[] a, double[] b) {
        return team.sum(Kernels.FASTEST.dot(a, 0, b, 0, a.length));
    }

    /** Takes one product, and says whether another would add anything. */
    public boolean step() {
        double[] last = Arrays.stream(next).map(value -> value / norm).toArray();
        basis.add(last);
        next = matrix.apply(last);
        diagonal.add(dot(next, last));
        for (int k = 0; k < 2 * basis.size(); k++) {
            double[] earlier = basis.get(k % basis.size());
            Kernels.FASTEST.axpy(-dot(next, earlier), earlier, 0, next, 0, next.length);
        }
        norm = Math.sqrt(dot(next, next));
        beside.add(norm);
        return norm > BREAKDOWN * Math.abs(diagonal.get(0));
    }

    /** From the largest value to the least. The cost grows with the cube of the steps. */
    public List<Ritz> pairs() {
        int size = basis.size();
        double scale = Math.max(Kernels.PLAIN.largest(diagonal.toArray(), 0, size), Double.MIN_NORMAL);
        EigenDecomposition eigen = new EigenDecomposition(
                Arrays.stream(diagonal.toArray()).map(value -> value / scale).toArray(),
                Arrays.stream(beside.toArray(), 0, size - 1)
                        .map(value -> value / scale)
                        .toArray());
        return IntStream.range(0, size)
                .mapToObj(k -> new Ritz(
                        scale * eigen.getRealEigenvalue(k),
                        Math.pow(eigen.getEigenvector(k).getEntry(0), 2),
                        norm * Math.abs(eigen.getEigenvector(k).getEntry(size - 1))))
                .toList();
    }
}
