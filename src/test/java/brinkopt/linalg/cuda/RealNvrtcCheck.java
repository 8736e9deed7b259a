package brinkopt.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.fem.Element;
import brinkopt.fem.kernels.BoundKernels;
import brinkopt.fem.kernels.CellKernels;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Compiles every kernel along the path that users take, with a real NVRTC on the library path. .ci/kernels runs it. */
public final class RealNvrtcCheck {
    private RealNvrtcCheck() {}

    public static void main(String[] arguments) {
        Nvrtc compiler = new Nvrtc();
        KernelCache cache = new KernelCache(compiler, Path.of(arguments[0]));
        List<KernelSource> sources = new ArrayList<>(List.of(KernelSource.VECTORS, OwnKernels.DOUBLE_ROWS, OwnKernels.SINGLE_ROWS, OwnKernels.GALERKIN, BoundKernels.source()));
        for (Element element : Element.values()) {
            sources.addAll(List.of(CellKernels.source(2, element), CellKernels.source(3, element)));
        }
        for (KernelSource source : sources) {
            byte[] cubin = cache.image(source, "any", 86);
            assertEquals("\177ELF", new String(cubin, 0, 4, StandardCharsets.US_ASCII));
            System.out.println("NVRTC " + compiler.version() + ": " + source + " gives " + cubin.length + " bytes");
        }
        String ptx = new String(cache.image(KernelSource.VECTORS, "a future card", 990), StandardCharsets.US_ASCII);
        assertTrue(ptx.contains(".entry combine") && ptx.endsWith("\0"));
    }
}
