package brinkopt.fem.kernels;

import brinkopt.linalg.Vector;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.linalg.cuda.KernelModule;
import brinkopt.linalg.cuda.Struct;

/** The kernels of variation.cu. */
final class CudaVariationKernels implements VariationKernels {
    private final KernelModule module;
    private final Struct graph;

    CudaVariationKernels(CudaBackend card, Graph given) {
        module = card.module(VariationKernels.source());
        graph = module.struct("Graph")
                .number("drag", given.drag())
                .number("slope", given.bulk().slope())
                .number("price", given.bulk().price())
                .number("faint", given.bulk().faint())
                .number("bulkCurvature", given.bulk().curvature())
                .number("solid", given.bulk().solid())
                .number("smoothing", given.smoothing())
                .number("share", given.share())
                .table("starts", card.table(given.weights().starts()))
                .table("others", card.table(given.weights().indices()))
                .vector("weights", card.vector(given.weights().values()))
                .vector("volumes", card.vector(given.volumes()));
    }

    @Override
    public void evaluate(Vector u, Vector density, Vector gradient, Vector curvature) {
        module.launch("evaluateVariation", u.size(), graph, u, density, gradient, curvature);
    }

    @Override
    public void linearize(Vector u, Vector duals, Vector c, Vector values, Vector stretch, Vector weighted) {
        module.launch("linearizeVariation", u.size(), graph, u, duals, c, values, stretch, weighted);
    }

    @Override
    public void advance(Vector before, Vector after, Vector duals) {
        module.launch("advanceDuals", before.size(), graph, MOST_DUAL, before, after, duals);
    }
}
