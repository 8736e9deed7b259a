package brinkopt.linalg.cuda;

import static brinkopt.linalg.cuda.DeviceVector.same;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The algebra through cuSPARSE and cuBLAS. Our own kernels keep the products with tiny matrices, the sums that mix
 * precisions and, where there is no cuBLAS, its part.
 */
final class VendorKernels implements Algebra {
    /** cuSPARSE has had faults with very few rows or columns, and with vectors that are aligned to only eight bytes. */
    private static final int LIBRARY_FROM = 64;

    private static final int LIBRARY_ALIGNMENT = 16;

    /** A matrix's product, with aligned room for an operand and a result. */
    record Plan(SparseLibrary.Product product, Vector in, Vector out) {}

    private final Card card;
    private final OwnKernels own;
    private final SparseLibrary sparse;
    private final @Nullable BlasLibrary blas;
    private final Cleanup cleanup;
    private Cleanup weightedOwner;
    private @Nullable Vector weighted;

    VendorKernels(Card card, OwnKernels own, SparseLibrary sparse, @Nullable BlasLibrary blas, Cleanup cleanup) {
        this.card = card;
        this.own = own;
        this.sparse = sparse;
        this.blas = blas;
        this.cleanup = cleanup;
        weightedOwner = cleanup.child();
    }

    private static boolean isTiny(DeviceMatrix a) {
        return Math.min(a.pattern.entries(), Math.min(a.pattern.rows(), a.pattern.columns())) < LIBRARY_FROM;
    }

    private static boolean isAligned(Vector x) {
        return DeviceVector.of(x).address % LIBRARY_ALIGNMENT == 0;
    }

    private Plan plan(DeviceMatrix a) {
        return a.plan(() -> {
            Precision precision = DeviceVector.common(a.values());
            Vector in = card.vector(a.pattern.columns() * a.width, precision, a.owner);
            Vector out = card.vector(a.pattern.rows() * a.width, precision, a.owner);
            own.zero(out);
            return new Plan(sparse.plan(a, in, out), in, out);
        });
    }

    @Override
    public void multiply(DeviceMatrix a, double factor, Vector x, @Nullable Vector b, Vector y) {
        if (isTiny(a)) {
            own.multiply(a, factor, x, b, y);
            return;
        }
        Plan plan = plan(a);
        Vector in = isAligned(x) ? x : plan.in;
        Vector out = isAligned(y) ? y : plan.out;
        copy(x, in);
        if (b != null) {
            copy(b, out);
        }
        plan.product.run(factor, in, b == null ? 0 : 1, out);
        copy(out, y);
    }

    @Override
    public void multiplyCoupled(DeviceMatrix a, DeviceMatrix mass, Vector free, Vector x, Vector y) {
        if (isTiny(a) || mass.width != a.width) {
            own.multiplyCoupled(a, mass, free, x, y);
            return;
        }
        multiply(a, 1, x, null, y);
        Vector coupling = plan(mass).out;
        multiply(mass, 1, x, null, coupling);
        addBlock(-1, new Block("first", 0, 2, y.size() / 2), coupling, 1, new Block("second", 1, 2, y.size() / 2), y);
        scaleRows(1, free, y, y);
    }

    @Override
    public void relax(Backend.Sweep sweep, Vector b, Vector x, @Nullable Vector previous, Vector y) {
        DeviceMatrix a = DeviceMatrix.of(sweep.matrix());
        if (isTiny(a)) {
            own.relax(sweep, b, x, previous, y);
            return;
        }
        Vector rest = plan(a).out;
        multiply(a, -1, x, b, rest);
        scaleRows(1, sweep.inverseDiagonal(), rest, rest);
        combine(
                new double[] {1 + sweep.momentum(), sweep.step(), -sweep.momentum()},
                new Vector[] {x, rest, previous == null ? x : previous},
                previous == null ? 2 : 3,
                y);
    }

    @Override
    public void scaleRows(double factor, Vector diagonal, Vector x, Vector y) {
        if (blas == null) {
            own.scaleRows(factor, diagonal, x, y);
            return;
        }
        blas.scaleRows(diagonal, x, y);
        blas.scale(y.size(), factor, y, 1);
    }

    @Override
    public void addBlock(double a, Block from, Vector x, double b, Block to, Vector y) {
        Vector source = from.span(x);
        Vector target = to.span(y);
        if (blas == null) {
            own.addBlock(a, from, x, b, to, y);
        } else if (same(source, target)) {
            blas.scale(to.size(), a + b, target, to.stride());
        } else if (b == 0) {
            blas.copy(to.size(), source, from.stride(), target, to.stride());
            blas.scale(to.size(), a, target, to.stride());
        } else {
            blas.scale(to.size(), b, target, to.stride());
            blas.axpy(to.size(), a, source, from.stride(), target, to.stride());
        }
    }

    @Override
    public void combine(double[] coefficients, Vector[] terms, int count, Vector y) {
        boolean mixed = Arrays.stream(terms, 0, count)
                .anyMatch(term -> DeviceVector.isSingle(term) != DeviceVector.isSingle(y));
        if (blas == null || mixed || count == 0) {
            own.combine(coefficients, terms, count, y);
            return;
        }
        boolean started = false;
        double kept = 0;
        for (int k = 0; k < count; k++) {
            started |= same(terms[k], y);
            kept += same(terms[k], y) ? coefficients[k] : 0;
        }
        if (!started) {
            blas.copy(y.size(), terms[0], 1, y, 1);
        }
        blas.scale(y.size(), started ? kept : coefficients[0], y, 1);
        for (int k = started ? 0 : 1; k < count; k++) {
            if (!same(terms[k], y)) {
                blas.axpy(y.size(), coefficients[k], terms[k], 1, y, 1);
            }
        }
    }

    @Override
    public void copy(Vector x, Vector y) {
        if (!same(x, y)) {
            Algebra.super.copy(x, y);
        }
    }

    @Override
    public void dots(Block block, Vector[] vectors, @Nullable Vector weights, Vector x, Vector sums) {
        if (blas == null) {
            own.dots(block, vectors, weights, x, sums);
            return;
        }
        Vector right = x;
        if (weights != null) {
            right = room(x.size());
            blas.scaleRows(weights, x, right);
        }
        blas.dots(block, vectors, right, sums);
    }

    /** No graph holds this room, since inner products wait for the card. */
    private Vector room(int size) {
        if (weighted == null || weighted.size() < size) {
            weighted = null;
            weightedOwner.close();
            weightedOwner = cleanup.child();
            weighted = card.vector(size, Precision.DOUBLE, weightedOwner);
        }
        return weighted.slice(0, size);
    }
}
