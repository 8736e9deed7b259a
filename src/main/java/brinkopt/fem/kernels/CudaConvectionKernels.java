package brinkopt.fem.kernels;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.ReferenceMatrices;
import brinkopt.linalg.Vector;
import java.util.Arrays;

/** The convection's kernels in setup.cu. */
final class CudaConvectionKernels implements ConvectionKernels {
    private final CudaSetUpKernels shared;
    private final FlowSpace space;
    private final Vector reference;
    private final Vector free;

    CudaConvectionKernels(CudaSetUpKernels shared) {
        this.shared = shared;
        space = shared.cells.space;
        reference =
                shared.cells.card.vector(Arrays.stream(ReferenceMatrices.convection(space.element(), space.dimension()))
                        .flatMapToDouble(Arrays::stream)
                        .toArray());
        free = shared.cells.card.vector(space.free());
    }

    @Override
    public void assemble(double density, Vector x, Vector blocks) {
        int entries = blocks.size() / ConvectionKernels.blockSize(space.dimension());
        shared.module.launch(
                "convectionBlocks",
                entries,
                shared.cells.struct,
                shared.velocityPattern,
                reference,
                density,
                x,
                blocks);
    }

    @Override
    public void addProduct(double factor, Vector blocks, Vector x, Vector y) {
        shared.module.launch("addConvection", space.velocitySize(), shared.velocityPattern, free, factor, blocks, x, y);
    }
}
