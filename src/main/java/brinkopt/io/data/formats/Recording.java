package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.data.rows.Samples;
import brinkopt.sparse.Csr;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The frames that a file holds of one flow. Each is read when it is asked for, while its {@link Formats} is open.
 *
 * @param imageAxes the directions of an image's indices, where its components usually lie along those; else empty
 * @param placement that of a NIfTI image
 */
public record Recording(
        int frames,
        IntFunction<Samples> frame,
        Kind kind,
        double[][] imageAxes,
        @Nullable ImagePlacement placement) {
    /** What its frames are, which decides what is done with them unless the user says. */
    public enum Kind {
        /** Snapshots of a flow that should be steady. */
        REPEATS,
        /** The phases of a heartbeat. */
        CYCLE,
        /** The steps of a simulation. */
        TIMES
    }

    static Recording of(Samples samples) {
        return of(List.of(samples), Kind.REPEATS);
    }

    static Recording of(List<Samples> frames, Kind kind) {
        return new Recording(frames.size(), k -> frames.get(k).copyIf(frames.size() > 1), kind, new double[0][], null);
    }

    /** The frames of several files, one after the other. */
    static Recording joined(List<Recording> parts) {
        int[] ends = parts.stream().mapToInt(Recording::frames).toArray();
        Csr.accumulate(ends);
        return new Recording(
                ends[ends.length - 1],
                k -> {
                    int part = IntStream.range(0, ends.length)
                            .filter(p -> k < ends[p])
                            .findFirst()
                            .orElseThrow();
                    return parts.get(part).frame.apply(k - ends[part] + parts.get(part).frames);
                },
                parts.get(0).kind,
                parts.get(0).imageAxes,
                parts.get(0).placement);
    }

    /** Its errors name a file. */
    Recording in(Path file) {
        return new Recording(
                frames,
                k -> {
                    try {
                        return frame.apply(k);
                    } catch (InputException e) {
                        throw e.at(file);
                    }
                },
                kind,
                imageAxes,
                placement);
    }
}
