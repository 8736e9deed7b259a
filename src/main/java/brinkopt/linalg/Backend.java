package brinkopt.linalg;

import brinkopt.sparse.BlockCsr;
import brinkopt.sparse.Csr;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A device, seen through a scope that owns what is made in it. A matrix applies to w interleaved vectors at
 * once: entry i of vector c stands at i w + c.
 *
 * <p>{@link #multiply}, {@link #relax}, {@link #relaxRows} and {@link #scaleRows} take either precision, the same for
 * all their operands. {@link #combine} takes any mix, and so converts. All else is in double precision.
 */
public interface Backend extends AutoCloseable {
    /** The most vectors in one {@link #combine} or {@link #dots}. */
    int MAX_TERMS = 64;

    /** A step of a three-term iteration, for {@link #relax}. */
    record Sweep(Sparse matrix, Vector inverseDiagonal, double momentum, double step) {}

    /**
     * The numbers for {@link #relaxRows}. A row's entries are pairs (s, t), and s and t have the order n. T (s, t) is
     * (P s - U t, P t + L s), for three symmetric matrices. A vector may also have s alone.
     *
     * @param rows for each row D, P, L and U. Each matrix has its diagonal first, and then xy, xz and yz
     */
    record RowSweep(Vector rows, int order, double keep, double older, double step) {
        /** Numbers a row. */
        public static int width(int order) {
            return 1 + 3 * order * (order + 1) / 2;
        }

        /** Where an entry stands in its matrix. */
        public static int place(int order, int i, int j) {
            return i == j ? i : order + i + j - 1;
        }

        public int count() {
            return rows.size() / width(order);
        }

        /** Two for a vector of pairs, or one. */
        public int fields(Vector x) {
            return x.size() / Math.max(1, count() * order);
        }
    }

    /** How a number m and a matrix G make a block on pairs: [diagonal G, upper G²/m; -m, diagonal G]. */
    record Blend(double diagonal, double upper) {
        public static final Blend TRIANGULAR = new Blend(1, 0);
    }

    /** What outputs call this backend. */
    String name();

    /** What it runs on, as the driver or the JVM describes it. */
    String hardware();

    /** The processes that share its work. Inner products are summed over them. */
    default Team team() {
        return Team.ALONE;
    }

    /** Whether the host's own cores do its work. */
    default boolean isHost() {
        return true;
    }

    /** Versions and sizes, a line each. */
    default List<String> details() {
        return List.of();
    }

    /** The memory in use outside the host. */
    default long deviceBytes() {
        return 0;
    }

    /** Waits until all work has been done. */
    default void synchronize() {}

    /** A scope on the same device. It is closed with this one at the latest. */
    Backend scope();

    /** Whether so many more bytes fit on this device. */
    boolean fits(long bytes);

    /** A vector of zeros. */
    Vector vector(int size, Precision precision);

    default Vector vector(int size) {
        return vector(size, Precision.DOUBLE);
    }

    /** A vector with these values. A backend on the host keeps the array instead of copying it. */
    Vector vector(double[] values);

    /** A matrix for products with {@code width} interleaved vectors. A backend on the host keeps the arrays. */
    Matrix matrix(Csr entries, int width);

    /** The same from blocks, which a device keeps if its products gain by them. */
    default FixedMatrix matrix(BlockCsr entries, int width) {
        return matrix(entries.expanded(), width);
    }

    /** A copy in single precision that lives in this scope. The original must live as long. */
    Rounded rounded(FixedMatrix original);

    /**
     * The same for a smoother of a symmetric matrix. A device may leave out entries that are negligible beside the
     * {@link #inverseRowSums}, which must be current now and at each refresh.
     */
    default Rounded thinned(Matrix original, Vector inverseRowSums) {
        return rounded(original);
    }

    /** inverse[i] = free[i] / Σ |a[i][j]|. A missing free is one. */
    void inverseRowSums(Matrix a, @Nullable Vector free, Vector inverse);

    /** Sets the values of the coarse matrix to those of R A P, where R = Pᵀ. What its pattern lacks is dropped. */
    void galerkin(Matrix restriction, Matrix a, Matrix interpolation, Matrix coarse);

    /**
     * Adds diffusion to S where the skew part K on the same pattern outweighs it: f |k_ij| moves from each entry to the
     * diagonal, for f = max(0, share - Σ |s_ij| / (2 Σ |k_ij|)). A share of one is upwinding in one dimension.
     */
    void upwind(Matrix symmetric, Matrix skew, double share);

    /**
     * The rows of a {@link RowSweep} from those of a shift, which hold m and the n² entries of a symmetric G. Where the
     * inverse diagonal is positive, T is the inverse of D plus the blend's block, and elsewhere all is zero. Without
     * it, D is one and T multiplies by G. The rows alone may be in single precision.
     */
    void shiftRows(int order, @Nullable Vector inverseDiagonal, Vector shift, Blend blend, Vector rows);

    /** y = b + factor A x, where a missing b is zero and y may be b. */
    void multiply(Sparse a, double factor, Vector x, @Nullable Vector b, Vector y);

    /** y = [A 0; -M A] x on each two vectors, row i times free[i]. M has the pattern of A. */
    void multiplyCoupled(Matrix a, Matrix mass, Vector free, Vector x, Vector y);

    /** y = x + momentum (x - previous) + step D⁻¹ (b - A x). A missing previous is zero, and y may be previous. */
    void relax(Sweep sweep, Vector b, Vector x, @Nullable Vector previous, Vector y);

    /**
     * y = keep x + older z + step T (r + D x), row by row. A missing r or z is zero, and y may be any of them. None may
     * be a view from an offset.
     */
    void relaxRows(RowSweep sweep, @Nullable Vector r, Vector x, @Nullable Vector z, Vector y);

    /** y = factor D x for a diagonal D with one entry for each row of interleaved vectors. */
    void scaleRows(double factor, Vector diagonal, Vector x, Vector y);

    /** Block {@code to} of y becomes a times block {@code from} of x plus b times itself. For b = 0 it is not read. */
    void addBlock(double a, Block from, Vector x, double b, Block to, Vector y);

    /** y = Σ coefficients[k] terms[k] over k below count. y may be one of the terms; no terms give zero. */
    void combine(double[] coefficients, Vector[] terms, int count, Vector y);

    /**
     * The weighted inner products of x with the first count vectors. Waits for the device. The sums do not depend on
     * how the work is scheduled.
     */
    void dots(Vector[] vectors, int count, @Nullable Vector weights, Vector x, double[] sums);

    /** The inner product of one block of two vectors. */
    double dot(Block block, Vector x, Vector y);

    /**
     * The same work, in a form that a device may record once and replay. It must always issue the same operations on
     * the same vectors, never wait for the device, and be harmless to run ahead of time.
     */
    Runnable replayed(Runnable work);

    /**
     * The same for a preconditioner, which works from {@code in} to {@code out} and may overwrite both. The result
     * takes any vectors, in either precision or in place.
     */
    default Preconditioner replayed(Preconditioner work, Vector in, Vector out) {
        Runnable recorded = replayed(() -> work.apply(in, out));
        return (r, x) -> {
            scale(1, r, in);
            recorded.run();
            scale(1, out, x);
        };
    }

    /** Frees everything made in this scope. */
    @Override
    void close();

    /** y = a x + b z. */
    default void add(double a, Vector x, double b, Vector z, Vector y) {
        combine(new double[] {a, b}, new Vector[] {x, z}, 2, y);
    }

    /** y += factor Σ coefficients[k] terms[k], for any number of terms other than y. */
    default void accumulate(double factor, double[] coefficients, List<Vector> terms, Vector y) {
        for (int first = 0; first < coefficients.length; first += MAX_TERMS - 1) {
            int count = Math.min(MAX_TERMS - 1, coefficients.length - first);
            combine(
                    DoubleStream.concat(
                                    Arrays.stream(coefficients, first, first + count)
                                            .map(each -> factor * each),
                                    DoubleStream.of(1))
                            .toArray(),
                    Stream.concat(terms.subList(first, first + count).stream(), Stream.of(y))
                            .toArray(Vector[]::new),
                    count + 1,
                    y);
        }
    }

    /** The inner products of x with any number of vectors. */
    default double[] dots(List<Vector> vectors, @Nullable Vector weights, Vector x) {
        double[] sums = new double[vectors.size()];
        for (int first = 0; first < sums.length; first += MAX_TERMS) {
            double[] part = new double[Math.min(MAX_TERMS, sums.length - first)];
            dots(vectors.subList(first, first + part.length).toArray(Vector[]::new), part.length, weights, x, part);
            System.arraycopy(part, 0, sums, first, part.length);
        }
        return sums;
    }

    /** y = factor x. */
    default void scale(double factor, Vector x, Vector y) {
        combine(new double[] {factor}, new Vector[] {x}, 1, y);
    }

    default void zero(Vector y) {
        combine(new double[0], new Vector[0], 0, y);
    }

    /** The inner product, with a weight for each entry or without. */
    default double dot(Vector x, @Nullable Vector weights, Vector y) {
        double[] sum = new double[1];
        dots(new Vector[] {x}, 1, weights, y, sum);
        return sum[0];
    }
}
