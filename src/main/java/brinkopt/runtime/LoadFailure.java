package brinkopt.runtime;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Why a shared library that is there does not load. */
public final class LoadFailure {
    /** A symbol or a version of the C++ library. The JVM has loaded the system's, which may be the older one. */
    private static final Pattern NEWER_CPP = Pattern.compile("symbol: _ZN?K?St|GLIBCXX_|CXXABI_");

    private LoadFailure() {}

    /** Empty unless the name is the path of a file. */
    public static Optional<String> of(String name, LinkageError error) {
        if (!name.contains("/") || !Files.exists(Path.of(name))) {
            return Optional.empty();
        }
        // The loader's reason follows JNA's heading.
        String reason = String.valueOf(error.getMessage())
                .lines()
                .filter(line -> !line.startsWith("Unable to load library"))
                .limit(1)
                .collect(Collectors.joining())
                .replace(name + ": ", "");
        Path beside = Path.of(name).resolveSibling("libstdc++.so.6");
        String advice = NEWER_CPP.matcher(reason).find() && Files.exists(beside)
                ? ". It needs a newer C++ library than Java has loaded, so set LD_PRELOAD=" + beside
                : "";
        return Optional.of(name + " does not load: " + reason + advice);
    }
}
