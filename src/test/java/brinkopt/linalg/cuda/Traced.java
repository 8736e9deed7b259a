package brinkopt.linalg.cuda;

import brinkopt.linalg.LinearCase;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * What the stand-ins' trace found of one kernel over its launches. docs/gpu.md defines the counts of bytes.
 *
 * @param name with the macros of its variant
 * @param threads of its largest launch
 */
record Traced(String name, long launches, long threads, Bytes bytes, long singleOperations, long doubleOperations) {
    record Bytes(long touched, long asked, long distinct, long moved) {}

    /** Each iteration touches memory in the same way, so a few are enough. */
    private static final int ITERATIONS = 3;

    /** The kernels that this work launches, from modules that were loaded with the switch "trace" on. */
    static List<Traced> during(Runnable work) {
        StandIns.trace();
        work.run();
        return StandIns.trace().lines().map(Traced::parse).toList();
    }

    /** The kernels that each iteration launches, without those that only begin or end a solve. */
    static List<Traced> inTheLoopOf(LinearCase system) {
        Map<String, Long> inOne =
                during(() -> system.solve(1)).stream().collect(Collectors.toMap(Traced::name, Traced::launches));
        return during(() -> system.solve(ITERATIONS)).stream()
                .filter(kernel -> kernel.launches > inOne.getOrDefault(kernel.name, 0L))
                .toList();
    }

    private static Traced parse(String line) {
        String[] parts = line.split(",", -1);
        long[] n = Arrays.stream(parts).skip(1).mapToLong(Long::parseLong).toArray();
        return new Traced(parts[0], n[0], n[1], new Bytes(n[2], n[3], n[4], n[5]), n[6], n[7]);
    }

    String kernel() {
        return name.split(" ", -1)[0];
    }

    double askedShare() {
        return (double) bytes.asked / bytes.touched;
    }

    double distinctShare() {
        return (double) bytes.distinct / bytes.touched;
    }
}
