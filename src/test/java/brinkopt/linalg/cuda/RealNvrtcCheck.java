package brinkopt.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.fem.Element;
import brinkopt.fem.kernels.BoundKernels;
import brinkopt.fem.kernels.CellKernels;
import brinkopt.fem.kernels.CellMoments;
import brinkopt.fem.kernels.SetUpKernels;
import brinkopt.fem.kernels.StabilizationKernels;
import brinkopt.fem.kernels.VariationKernels;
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
        List<KernelSource> sources = new ArrayList<>(List.of(
                KernelSource.VECTORS,
                OwnKernels.DOUBLE_ROWS,
                OwnKernels.SINGLE_ROWS,
                OwnKernels.GALERKIN,
                BoundKernels.source(),
                VariationKernels.source()));
        for (Element element : Element.values()) {
            for (String name : List.of("obstacle", "duct")) {
                int dimension = name.equals("duct") ? 3 : 2;
                sources.addAll(List.of(
                        CellKernels.source(dimension, element),
                        SetUpKernels.source(dimension, element),
                        StabilizationKernels.source(dimension, element)));
                sources.addAll(
                        CellMoments.sources(Problems.config(name, "").problem().fields(), element));
            }
        }
        for (KernelSource source : sources) {
            byte[] cubin = cache.image(source, "any", 86);
            assertEquals("\177ELF", new String(cubin, 0, 4, StandardCharsets.US_ASCII));
            System.out.println("NVRTC " + compiler.version() + ": " + source.file() + source.macros() + " gives "
                    + cubin.length + " bytes");
        }
        String ptx = new String(cache.image(KernelSource.VECTORS, "a future card", 990), StandardCharsets.US_ASCII);
        assertTrue(ptx.contains(".entry combine") && ptx.endsWith("\0"));
    }
}
