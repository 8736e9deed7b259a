package brinkopt.linalg.cuda;

import brinkopt.linalg.Backend;
import brinkopt.runtime.Memory;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What all scopes on one card share: its context, the libraries, the kernels, and room for inner products. */
final class Session {
    /** Blocks that share an inner product: enough to fill a card, few enough for one thread to add their sums. */
    static final int DOT_BLOCKS = 512;

    final Card card;
    final SparseLibrary sparse;
    final @Nullable BlasLibrary blas;
    final KernelModule vectors;
    final Buffer partialSums;
    final Buffer sums;

    private final Cleanup cleanup;
    private final String compilerVersion;
    private final KernelCache cache;
    private final Map<KernelSource, KernelModule> modules = new HashMap<>();

    Session(int number, boolean withBlas, Cleanup cleanup) {
        this.cleanup = cleanup;
        card = new Card(number, cleanup);
        sparse = new SparseLibrary(card, cleanup);
        blas = withBlas ? BlasLibrary.openIfInstalled(card, cleanup) : null;
        Nvrtc compiler = new Nvrtc();
        compilerVersion = compiler.version();
        cache = new KernelCache(compiler, KernelCache.defaultFolder());
        vectors = module(KernelSource.VECTORS);
        partialSums = card.allocate((long) Double.BYTES * Backend.MAX_TERMS * DOT_BLOCKS, cleanup);
        sums = card.allocate((long) Double.BYTES * Backend.MAX_TERMS, cleanup);
    }

    KernelModule module(KernelSource source) {
        return modules.computeIfAbsent(
                source,
                key -> new KernelModule(card, source, cache.image(source, card.name, card.architecture), cleanup));
    }

    List<String> details() {
        return List.of(
                "driver for CUDA " + card.driverVersion / 1000 + "." + card.driverVersion % 1000 / 10,
                "compute capability " + card.architecture / 10 + "." + card.architecture % 10 + ", "
                        + Memory.describe((double) card.freeBytes()) + " free",
                "cuSPARSE " + sparse.version + ", NVRTC " + compilerVersion + ", "
                        + (blas == null ? "no cuBLAS 12 (not needed)" : "cuBLAS " + blas.version));
    }
}
