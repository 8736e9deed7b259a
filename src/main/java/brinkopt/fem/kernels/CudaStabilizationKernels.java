package brinkopt.fem.kernels;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.linalg.cuda.KernelModule;
import brinkopt.linalg.cuda.Struct;
import brinkopt.runtime.Memory;
import org.jspecify.annotations.Nullable;

/** The kernels of stabilization.cu. They keep nothing of an iterate, and compute a cell's points anew. */
final class CudaStabilizationKernels implements StabilizationKernels {
    private final CudaCells cells;
    private final FlowSpace space;
    private final StabilizationKernels host;
    private final KernelModule module;
    private final Struct term;

    /** For each cell the sums at its nodes and corners. */
    private @Nullable Vector elements;

    CudaStabilizationKernels(CudaSetUpKernels shared, StabilizationKernels host, double @Nullable [] force) {
        cells = shared.cells;
        space = cells.space;
        this.host = host;
        module = cells.module("stabilization.cu", "");
        term = module.struct("Stabilization")
                .number("resolved", RESOLVED)
                .number("gradDiv", GRAD_DIV)
                .number("metricScale", CellJets.metricScale(space.element()))
                .number("ownCorner", Quadrature.nearCorners(space.dimension()).barycentric()[0][0])
                .vector("force", force == null ? null : cells.card.vector(force));
    }

    @Override
    public void count(double density, Vector flow, Vector counts) {
        module.launch("countUnresolved", cells.count, cells.struct, term, density, flow, counts);
    }

    @Override
    public At at(double density, Vector flow, Vector means, VectorPool.Lease memory) {
        long size = (long) cells.count * (space.nodesPerCell() * space.width() + space.dimension() + 1);
        Vector sums = elements == null ? cells.card.vector(Memory.arrayLength(size)) : elements;
        elements = sums;
        return new At() {
            @Override
            public void gradient(@Nullable Vector residual, @Nullable Vector force) {
                module.launch(
                        "stabilizationGradient",
                        cells.count,
                        cells.struct,
                        term,
                        density,
                        flow,
                        means,
                        sums,
                        orNull(force));
                gather(-1, sums, residual);
            }

            @Override
            public void derivative(
                    @Nullable Vector step,
                    @Nullable Vector change,
                    double factor,
                    @Nullable Vector rows,
                    @Nullable Vector force) {
                module.launch(
                        "stabilizationDerivative",
                        cells.count,
                        cells.struct,
                        term,
                        density,
                        flow,
                        means,
                        fields(step),
                        orNull(step),
                        orNull(change),
                        sums,
                        orNull(force));
                gather(factor, sums, rows);
            }

            @Override
            public Coupling.Factors entries(FlowLayout layout) {
                Backend cpu = new CpuBackend();
                return host.at(
                                density,
                                cpu.vector(flow.toArray()),
                                cpu.vector(means.toArray()),
                                new VectorPool(cpu).lease())
                        .entries(layout);
            }
        };
    }

    private int fields(@Nullable Vector flow) {
        return flow == null ? 2 : space.layout().of(flow).fields();
    }

    private static Object orNull(@Nullable Vector vector) {
        return vector == null ? new long[1] : vector;
    }

    private void gather(double factor, Vector sums, @Nullable Vector rows) {
        if (rows != null) {
            module.launch(
                    "gatherStabilization",
                    rows.size(),
                    cells.struct,
                    fields(rows),
                    cells.atNodes.starts(),
                    cells.freeEnds,
                    cells.atNodes.places(),
                    cells.atVertices.starts(),
                    cells.atVertices.places(),
                    factor,
                    sums,
                    rows);
        }
    }
}
