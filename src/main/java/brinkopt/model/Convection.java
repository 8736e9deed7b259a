package brinkopt.model;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.kernels.ConvectionKernels;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Vector;
import brinkopt.runtime.Memory;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The term of inertia, ρ (y·∇)y. With its adjoint it is quadratic in the flow, and so half its derivative times that.
 */
public final class Convection implements Term {
    private final Backend backend;
    private final ConvectionKernels kernels;
    private final FlowSpace space;
    private final Csr pattern;
    private final double density;
    private final Vector blocks;
    private final int size;
    private double share = 1;

    /** The flow of the residual, or the token of the coupling, that the blocks were last made for. */
    private @Nullable Object holder;

    Convection(Backend backend, Drag drag, DiscreteProblem problem) {
        this.backend = backend;
        kernels = ConvectionKernels.beside(drag.setUp(), problem.stokes());
        space = problem.space();
        pattern = problem.stokes().pattern().rows();
        density = problem.cells().density();
        size = ConvectionKernels.blockSize(space.dimension());
        blocks = backend.vector(Memory.arrayLength((long) size * pattern.entries()));
    }

    /** Continuation takes a share of the density. */
    public void setShare(double next) {
        share = next;
        holder = null;
    }

    public double share() {
        return share;
    }

    @Override
    public void subtract(Vector flow, Vector control, Vector residual) {
        holder = flow;
        if (share > 0) {
            kernels.assemble(share * density, flow, blocks);
            kernels.addProduct(-0.5, blocks, flow, residual);
        }
    }

    /** None of it is symmetric. A new iterate starts here, and may have the vector of an old one. */
    @Override
    public void addScalarMatrix(Vector flow, Vector control, Vector values) {
        holder = null;
    }

    @Override
    public List<Coupling> couplings(Vector flow, Vector control) {
        if (share == 0) {
            return List.of();
        }
        Object token = new Object();
        if (!flow.equals(holder)) {
            kernels.assemble(share * density, flow, blocks);
        }
        holder = token;
        Supplier<Vector> own = () -> {
            if (!token.equals(holder)) {
                kernels.assemble(share * density, flow, blocks);
                holder = token;
            }
            return blocks;
        };
        return List.of(new Coupling(
                (x, y) -> kernels.addProduct(1, own.get(), x, y),
                () -> entries(own.get().read())));
    }

    /** The N of the last coupling and its transpose, as values on the velocity's pattern. */
    public void copyTransport(Vector values, Vector transposed) {
        Block all = new Block("values", 0, 1, values.size());
        backend.addBlock(1, new Block("N", 0, size, values.size()), blocks, 0, all, values);
        backend.addBlock(1, new Block("transpose", 1, size, values.size()), blocks, 0, all, transposed);
    }

    private Coupling.Factors entries(double[] v) {
        int d = space.dimension();
        int width = space.width();
        return new Coupling.Factors(
                RowBuilder.build(space.velocitySize(), space.velocitySize(), (i, row) -> {
                    int a = i % width / 2;
                    int field = i % 2;
                    for (int k = pattern.starts()[i / width];
                            !space.isFixed(i / width) && k < pattern.starts()[i / width + 1];
                            k++) {
                        int column = pattern.indices()[k] * width;
                        int g = k * size + ConvectionKernels.GRADIENT;
                        row.add(column + i % width, v[k * size + field]);
                        for (int b = 0; b < d; b++) {
                            row.add(column + 2 * b + field, v[g + (field == FlowSpace.STATE ? a * d + b : b * d + a)]);
                            if (field == FlowSpace.ADJOINT) {
                                row.add(column + 2 * b, v[g + (d + a) * d + b]);
                            }
                        }
                    }
                }),
                null);
    }
}
