package brinkopt.linalg.cuda;

import static brinkopt.linalg.cuda.DeviceVector.isSingle;
import static brinkopt.linalg.cuda.DeviceVector.scalar;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Vector;
import brinkopt.runtime.Parallel;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The launches of vectors.cu, rows.cu and galerkin.cu. */
final class OwnKernels implements Algebra {
    static final KernelSource DOUBLE_ROWS = new KernelSource(List.of("rows.cu"), List.of("-DSINGLE=0"), "");
    static final KernelSource SINGLE_ROWS = new KernelSource(List.of("rows.cu"), List.of("-DSINGLE=1"), "");
    static final KernelSource GALERKIN = KernelSource.of("galerkin.cu");

    private static final int WARP = 32;
    private static final int WARPS = KernelModule.BLOCK / WARP;

    /** Vectors whose inner products one block takes: a warp adds up each. */
    private static final int DOT_GROUP = WARPS;

    /** Blocks that share an inner product: as many threads as the largest cards hold at once. */
    private static final int DOT_BLOCKS = 1024;

    /** A thread's own entries should outweigh its part in the block's sum. */
    private static final int ENTRIES_PER_DOT_THREAD = 4;

    final KernelModule vectors;

    private final Function<KernelSource, KernelModule> modules;
    private final Vector partialSums;

    OwnKernels(Card card, Function<KernelSource, KernelModule> modules, Cleanup cleanup) {
        this.modules = modules;
        vectors = modules.apply(KernelSource.VECTORS);
        partialSums = card.vector(Backend.MAX_TERMS * DOT_BLOCKS, Precision.DOUBLE, cleanup);
    }

    private KernelModule rows(Vector result) {
        return modules.apply(isSingle(result) ? SINGLE_ROWS : DOUBLE_ROWS);
    }

    /** The struct Csr of galerkin.cu, with which that of rows.cu starts. */
    private static long[] arrays(DeviceMatrix a) {
        return new long[] {a.pattern.starts().address, a.pattern.indices().address, DeviceVector.of(a.values()).address
        };
    }

    /** Launches a kernel of rows.cu whose first argument is the matrix. */
    private void overRows(String kernel, DeviceMatrix a, Object... arguments) {
        int lanes = a.pattern.lanes(a.width);
        int rowsPerBlock = KernelModule.BLOCK / (lanes * a.width);
        long[] struct = Arrays.copyOf(arrays(a), 5);
        struct[3] = a.pattern.rows() | (long) a.width << Integer.SIZE;
        struct[4] = lanes | (long) rowsPerBlock << Integer.SIZE;
        rows(a.values()).launchBlocks(kernel, Parallel.chunks(a.pattern.rows(), rowsPerBlock), struct, arguments);
    }

    @Override
    public void multiply(DeviceMatrix a, double factor, Vector x, @Nullable Vector b, Vector y) {
        overRows("multiply", a, scalar(factor, y), x, DeviceVector.of(b), y);
    }

    @Override
    public void multiplyCoupled(DeviceMatrix a, DeviceMatrix mass, Vector free, Vector x, Vector y) {
        overRows("multiplyCoupled", a, mass.values(), free, x, y);
    }

    @Override
    public void relax(Backend.Sweep sweep, Vector b, Vector x, @Nullable Vector previous, Vector y) {
        overRows(
                "relax",
                DeviceMatrix.of(sweep.matrix()),
                sweep.inverseDiagonal(),
                scalar(sweep.momentum(), y),
                scalar(sweep.step(), y),
                b,
                x,
                DeviceVector.of(previous),
                y);
    }

    void inverseRowSums(DeviceMatrix a, @Nullable Vector free, Vector inverse) {
        overRows("inverseRowSums", a.withWidth(1), DeviceVector.of(free), inverse);
    }

    void galerkin(DeviceMatrix r, DeviceMatrix a, DeviceMatrix p, DeviceMatrix coarse) {
        int rows = coarse.pattern.rows();
        modules.apply(GALERKIN)
                .launchBlocks(
                        "galerkin",
                        Parallel.chunks(rows, WARPS),
                        rows,
                        arrays(r),
                        arrays(a),
                        arrays(p),
                        arrays(coarse));
    }

    void upwind(DeviceMatrix symmetric, DeviceMatrix skew, double share) {
        modules.apply(GALERKIN).launch("upwind", symmetric.pattern.rows(), arrays(symmetric), skew.values(), share);
    }

    void shiftRows(int order, @Nullable Vector inverseDiagonal, Vector shift, Backend.Blend blend, Vector rows) {
        int count = rows.size() / Backend.RowSweep.width(order);
        rows(rows)
                .launch(
                        "shiftRows",
                        count,
                        order,
                        DeviceVector.of(inverseDiagonal),
                        shift,
                        blend.diagonal(),
                        blend.upper(),
                        rows);
    }

    void relaxRows(Backend.RowSweep sweep, @Nullable Vector r, Vector x, @Nullable Vector z, Vector y) {
        int width = sweep.fields(y) * sweep.order();
        rows(y).launchBlocks(
                        "relaxRows",
                        Parallel.chunks(y.size() / width, KernelModule.BLOCK / width),
                        y.size() / width,
                        sweep.order(),
                        sweep.fields(y),
                        sweep.rows(),
                        scalar(sweep.keep(), y),
                        scalar(sweep.older(), y),
                        scalar(sweep.step(), y),
                        DeviceVector.of(r),
                        x,
                        DeviceVector.of(z),
                        y);
    }

    @Override
    public void scaleRows(double factor, Vector diagonal, Vector x, Vector y) {
        rows(y).launch("scaleRows", y.size(), y.size() / diagonal.size(), scalar(factor, y), diagonal, x, y);
    }

    @Override
    public void addBlock(double a, Block from, Vector x, double b, Block to, Vector y) {
        vectors.launch("addBlock", to.size(), a, from.span(x), from.stride(), b, to.span(y), to.stride());
    }

    @Override
    public void combine(double[] coefficients, Vector[] terms, int count, Vector y) {
        long[] singles = new long[1];
        for (int k = 0; k < count; k++) {
            singles[0] |= isSingle(terms[k]) ? 1L << k : 0;
        }
        double[] padded = Arrays.copyOf(coefficients, Backend.MAX_TERMS);
        vectors.launch("combine", y.size(), count, padded, addresses(terms, count), singles, y, isSingle(y) ? 1 : 0);
    }

    @Override
    public void dots(Block block, Vector[] terms, @Nullable Vector weights, Vector x, Vector sums) {
        int count = terms.length;
        int blocks = Math.min(DOT_BLOCKS, 1 + block.size() / (ENTRIES_PER_DOT_THREAD * KernelModule.BLOCK));
        vectors.launchGrid(
                "partialDots",
                blocks,
                Parallel.chunks(count, DOT_GROUP),
                block.size(),
                block.stride(),
                count,
                addresses(terms, count),
                DeviceVector.of(weights),
                x,
                partialSums);
        vectors.launch("finishDots", count * WARP, blocks, partialSums, sums);
    }

    private static long[] addresses(Vector[] terms, int count) {
        long[] addresses = new long[Backend.MAX_TERMS];
        for (int k = 0; k < count; k++) {
            addresses[k] = DeviceVector.of(terms[k]).address;
        }
        return addresses;
    }
}
