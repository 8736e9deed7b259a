package brinkopt.linalg.cuda;

import brinkopt.runtime.Resources;
import java.util.List;

/** A file of kernels/, with the macros that pick one of its variants. */
public record KernelSource(String file, List<String> macros) {
    static final KernelSource VECTORS = new KernelSource("vectors.cu", List.of());

    String text() {
        return Resources.text("kernels/" + file);
    }
}
