package brinkopt.linalg.cuda;

import brinkopt.linalg.Backend;
import brinkopt.linalg.DeviceFailure;
import brinkopt.linalg.KernelChoice;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Vector;
import brinkopt.runtime.Digest;
import brinkopt.runtime.Memory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What all scopes on one card share: its context, the libraries, the kernels, and room for inner products. */
final class Session {
    final Card card;
    final OwnKernels own;
    final Vector sums;

    private final Cleanup cleanup;
    private final KernelCache cache;
    private final Map<KernelSource, KernelModule> modules = new HashMap<>();

    /** The versions of what was loaded, and why the rest was not. */
    private final List<String> libraries = new ArrayList<>();

    private Algebra algebra;

    Session(int number, KernelChoice choice, Path cacheFolder, Cleanup cleanup) {
        this.cleanup = cleanup;
        card = new Card(number, cleanup);
        Nvrtc compiler = new Nvrtc();
        card.requireDriverFor(compiler.major(), "NVRTC " + compiler.version());
        libraries.add("NVRTC " + compiler.version()
                + compiler.file().map(file -> ", " + file).orElse(""));
        if (compiler.version().matches("12\\.[89]|13\\.[0-2]")) {
            libraries.add("NVIDIA lists a miscompilation in NVRTC from 12.8 to 13.2 Update 1; prefer a later one");
        }
        cache = new KernelCache(compiler, cacheFolder);
        own = new OwnKernels(card, this::module, cleanup);
        sums = card.vector(Backend.MAX_TERMS, Precision.DOUBLE, cleanup);
        algebra = own;
        if (choice != KernelChoice.OWN) {
            algebra = choice == KernelChoice.VENDOR ? vendor() : faster();
        }
    }

    private Algebra vendor() {
        SparseLibrary sparse = new SparseLibrary(card, cleanup);
        libraries.add("cuSPARSE " + sparse.version);
        return new VendorKernels(card, own, sparse, blas(), cleanup);
    }

    private @Nullable BlasLibrary blas() {
        try {
            BlasLibrary blas = new BlasLibrary(card, cleanup);
            libraries.add("cuBLAS " + blas.version);
            return blas;
        } catch (DeviceFailure e) {
            libraries.add("without cuBLAS, since " + e.getMessage());
            return null;
        }
    }

    /** The race is run once for a card, its libraries and our kernels. */
    private Algebra faster() {
        try {
            Algebra vendor = vendor();
            String key = Digest.hex(
                    card.name,
                    card.driverVersion,
                    libraries,
                    KernelSource.VECTORS.text(),
                    OwnKernels.SINGLE_ROWS.text());
            byte[] won = cache.entry(key + ".choice", () ->
                    new byte[] {(byte) (KernelRace.vendorWins(this, vendor, cleanup) ? 1 : 0)});
            return won[0] == 1 ? vendor : own;
        } catch (DeviceFailure e) {
            // This fails too if the card itself has failed, and not only a library or an allocation.
            card.synchronize();
            libraries.add("without the vendor's kernels, since " + e.getMessage());
            return own;
        }
    }

    Algebra algebra() {
        return algebra;
    }

    KernelModule module(KernelSource source) {
        return modules.computeIfAbsent(
                source,
                key -> new KernelModule(card, source, cache.image(source, card.name, card.architecture), cleanup));
    }

    List<String> details() {
        List<String> lines = new ArrayList<>(List.of(
                "driver for CUDA " + card.driverVersion / 1000 + "." + card.driverVersion % 1000 / 10,
                "compute capability " + card.architecture / 10 + "." + card.architecture % 10 + ", "
                        + Memory.describe((double) card.freeBytes()) + " free"));
        lines.addAll(libraries);
        lines.add("kernels in use: " + (algebra instanceof OwnKernels ? "own" : "vendor"));
        return lines;
    }
}
