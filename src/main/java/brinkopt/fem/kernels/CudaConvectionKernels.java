package brinkopt.fem.kernels;

import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.ReferenceMatrices;
import brinkopt.linalg.Block;
import brinkopt.linalg.Vector;
import java.util.Arrays;

/** The convection's kernels in setup.cu. */
final class CudaConvectionKernels implements ConvectionKernels {
    private final CudaSetUpKernels shared;
    private final FlowSpace space;
    private final Vector reference;
    private final Vector free;
    private final int entries;

    CudaConvectionKernels(CudaSetUpKernels shared, int entries) {
        this.entries = entries;
        this.shared = shared;
        space = shared.cells.space;
        reference = shared.cells.card.vector(Arrays.stream(ReferenceMatrices.convection(space))
                .flatMap(Arrays::stream)
                .flatMapToDouble(Arrays::stream)
                .toArray());
        free = shared.cells.card.vector(space.free());
    }

    @Override
    public void assemble(double density, Vector x, Vector blocks) {

        shared.module.launch(
                "convectionBlocks",
                entries,
                shared.cells.struct,
                shared.velocityPattern,
                reference,
                blocks.size() / entries,
                density,
                x,
                blocks);
    }

    @Override
    public void addProduct(double factor, Vector blocks, Vector x, Vector y) {
        FlowLayout layout = space.layout().of(x);
        shared.module.launch(
                "addConvection",
                layout.velocitySize(),
                shared.velocityPattern,
                free,
                blocks.size() / entries,
                layout.fields(),
                factor,
                blocks,
                x,
                y);
    }

    /** All, so that neighbouring threads read neighbouring blocks. */
    @Override
    public int count() {
        return entries;
    }

    @Override
    public void transport(Vector blocks, Vector values, Vector transposed) {
        Block all = new Block("values", 0, 1, entries);
        int size = blocks.size() / entries;
        shared.cells.card.addBlock(1, new Block("N", 0, size, entries), blocks, 0, all, values);
        shared.cells.card.addBlock(1, new Block("transpose", 1, size, entries), blocks, 0, all, transposed);
    }

    @Override
    public double[] expanded(Vector blocks) {
        return blocks.toArray();
    }
}
