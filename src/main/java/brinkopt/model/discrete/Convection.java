package brinkopt.model.discrete;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.kernels.ConvectionKernels;
import brinkopt.linalg.Vector;
import brinkopt.runtime.Memory;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The term of inertia, ρ (y·∇)y. With its adjoint it is quadratic in the flow: half its derivative times that. */
final class Convection implements Term {
    private final ConvectionKernels kernels;
    private final FlowSpace space;
    private final Csr pattern;
    private final double density;

    /** A simulation has no adjoint, so its residuals need the blocks for one field. */
    private final int leastFields;

    Convection(Stokes stokes) {
        kernels = ConvectionKernels.beside(stokes.setUp, stokes.matrices);
        space = stokes.space;
        pattern = stokes.matrices.pattern().rows();
        density = stokes.problem.given().flow().density();
        leastFields = stokes.problem.given().isSimulation() ? 1 : 2;
    }

    @Override
    public boolean isLinear() {
        return false;
    }

    @Override
    public Linearization at(Iterate iterate) {
        return iterate.share() > 0 ? new At(iterate) : Linearization.NONE;
    }

    private final class At implements Linearization {
        private final Iterate iterate;

        /** Assembled when first needed, since they are many times as large as a flow. */
        private @Nullable Vector blocks;

        At(Iterate iterate) {
            this.iterate = iterate;
        }

        private Vector blocks(int fields) {
            long size = (long) ConvectionKernels.blockSize(space.dimension(), fields) * kernels.count();
            if (blocks == null || blocks.size() < size) {
                blocks = iterate.memory().vector(Memory.arrayLength(size));
                kernels.assemble(iterate.share() * density, iterate.flow(), blocks);
            }
            return blocks;
        }

        @Override
        public void addResidual(Vector residual) {
            kernels.addProduct(-0.5, blocks(leastFields), iterate.flow(), residual);
        }

        @Override
        public List<Coupling> couplings(FlowLayout layout) {
            Vector own = blocks(Math.max(leastFields, layout.fields()));
            return List.of(new Coupling(
                    (x, y) -> kernels.addProduct(1, own, x, y), () -> entries(kernels.expanded(own), layout)));
        }

        @Override
        public Optional<BiConsumer<Vector, Vector>> transport() {
            return Optional.of((values, transposed) -> kernels.transport(blocks(leastFields), values, transposed));
        }

        @Override
        public void addShare(Shares shares) {
            shares.convection(iterate.share() * density);
        }
    }

    private Coupling.Factors entries(double[] v, FlowLayout layout) {
        int d = space.dimension();
        int width = layout.width();
        int fields = layout.fields();
        int size = v.length / pattern.entries();
        return new Coupling.Factors(RowBuilder.build(layout.velocitySize(), layout.velocitySize(), (i, row) -> {
            int node = i / width;
            int a = i % width / fields;
            int field = i % fields;
            for (int k = pattern.starts()[node]; !space.isFixed(node) && k < pattern.starts()[node + 1]; k++) {
                int column = pattern.indices()[k] * width;
                int g = k * size + ConvectionKernels.GRADIENT;
                row.add(column + i % width, v[k * size + field]);
                for (int b = 0; b < d; b++) {
                    row.add(column + fields * b + field, v[g + (field == FlowSpace.STATE ? a * d + b : b * d + a)]);
                    if (field == FlowSpace.ADJOINT) {
                        row.add(column + 2 * b, v[g + (d + a) * d + b]);
                    }
                }
            }
        }));
    }
}
