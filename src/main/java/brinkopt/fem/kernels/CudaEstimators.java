package brinkopt.fem.kernels;

import brinkopt.fem.Element;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.linalg.cuda.KernelModule;
import brinkopt.linalg.cuda.KernelSource;
import brinkopt.linalg.cuda.Struct;
import java.util.List;

/** The kernels of estimators.cu. */
final class CudaEstimators {
    /** A thread for each facet of a cell, rounded up to a power of two. */
    private static final int FACET_LANES = 4;

    private final CudaCells cells;
    private final KernelModule module;

    CudaEstimators(CudaCells cells) {
        this.cells = cells;
        module = cells.card.module(source(cells.space.dimension(), cells.space.element()));
    }

    /** The kernels that read sampled data. They hold no formula, so all problems share them. */
    static KernelSource source(int dimension, Element element) {
        return new KernelSource(
                List.of("elements.cu", "batches.cu", "moments.cu", "estimators.cu"),
                CudaCells.macros(dimension, element),
                "");
    }

    double[] integrals(Vector x, CellResidual residual) {
        try (CudaBackend scratch = (CudaBackend) cells.card.scope()) {
            CudaSamples samples = new CudaSamples(scratch, cells.problem.fields(), cells.space);
            Vector terms = scratch.vector(cells.count * Integral.COUNT);
            int lanes = samples.lanes;
            Struct parts = module.struct("Residual")
                    .vector("control", residual.control())
                    .number("density", residual.density())
                    .vector("weights", scratch.vector(residual.weights()))
                    .vector("load", residual.load());
            samples.forEachBatch((batch, first, size) ->
                    module.launch("interiorTerms", size * lanes, lanes, batch, cells.struct, x, parts, terms));
            module.launch("jumpTerms", cells.count * FACET_LANES, cells.struct, x, terms);
            return terms.toArray();
        }
    }
}
