package brinkopt.linalg.cuda;

import brinkopt.runtime.Resources;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Files of kernels/ that are compiled as one, with the macros that pick a variant of them.
 *
 * @param generated code that comes before the last file
 */
public record KernelSource(List<String> files, List<String> macros, String generated) {
    static final KernelSource VECTORS = of("vectors.cu");

    public static KernelSource of(String file) {
        return new KernelSource(List.of(file), List.of(), "");
    }

    /** The last file, which names the whole. */
    String file() {
        return files.get(files.size() - 1);
    }

    String text() {
        return files.stream()
                .map(name -> (name.equals(file()) ? generated : "") + Resources.text("kernels/" + name))
                .collect(Collectors.joining());
    }
}
