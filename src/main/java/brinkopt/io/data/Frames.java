package brinkopt.io.data;

import brinkopt.error.InputException;
import brinkopt.io.data.formats.DataOptions;
import brinkopt.io.data.formats.ImagePlacement;
import brinkopt.io.data.formats.Recording;
import brinkopt.io.data.rows.GapMarks;
import brinkopt.io.data.rows.Repeats;
import brinkopt.io.data.rows.Samples;
import brinkopt.mesh.Box;
import brinkopt.mesh.Turns;
import brinkopt.model.statistics.Neighbours;
import brinkopt.model.statistics.Rows;
import brinkopt.model.statistics.Wraps;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes one set of samples, in the mesh's coordinates and units, from the frames of a recording. */
final class Frames {
    /**
     * In radians. A component that is measured alone counts as along the nearest axis, and within this with no note.
     */
    private static final double ALIGNED = 0.01;

    private final Recording recording;
    private final DataOptions options;
    private final Treatment treatment;
    private final Notes notes;

    /** The directions that the file's components had, in the mesh's coordinates. */
    double[][] axes;

    Frames(Recording recording, DataOptions options, Treatment treatment, Notes notes) {
        this.recording = recording;
        this.options = options;
        this.treatment = treatment;
        this.notes = notes;
        axes = Turns.identity(options.dimension());
    }

    /** The numbers of those that count, from zero. */
    int[] chosen() {
        int count = recording.frames();
        if (treatment.time() > count) {
            throw new InputException("target.time is " + treatment.time() + ", but there "
                    + (count == 1 ? "is one frame" : "are " + count + " frames"));
        }
        if (treatment.time() > 0 || count == 1) {
            return new int[] {Math.max(0, treatment.time() - 1)};
        }
        if (treatment.time() == Treatment.MEAN || recording.kind() == Recording.Kind.REPEATS) {
            notes.inform("the mean of " + count + " frames is taken");
            return IntStream.range(0, count).toArray();
        }
        if (recording.kind() == Recording.Kind.TIMES) {
            throw new InputException("its zones have " + count
                    + " values of SOLUTIONTIME; set target.time to the number of one, or to \"mean\"");
        }
        double[] flows = IntStream.range(0, count)
                .mapToDouble(k -> flow(recording.frame().apply(k)))
                .toArray();
        int peak = IntStream.range(0, count).reduce(0, (a, b) -> flows[b] > flows[a] ? b : a);
        notes.accept("of its " + count + " frames, number " + (peak + 1)
                + " has the most flow and is taken; target.time chooses another."
                + " The flow is solved as steady, so its acceleration is left out of the pressure");
        return new int[] {peak};
    }

    /** The sum of the products of neighbouring velocities, in which noise cancels. */
    private static double flow(Samples frame) {
        double[] v = frame.velocities();
        return IntStream.range(frame.dimension(), v.length)
                .mapToDouble(k -> v[k] * v[k - frame.dimension()])
                .filter(Double::isFinite)
                .sum();
    }

    /** As the file has them. An error here names it. */
    List<Samples> read(int[] chosen) {
        List<Samples> frames = new ArrayList<>();
        for (int k : chosen) {
            frames.add(recording.frame().apply(k));
            if ((double) frames.get(0).count() * chosen.length > Samples.MAX_COUNT) {
                break;
            }
        }
        return frames;
    }

    Repeats mean(List<Samples> frames, int count) {
        Samples.limited((double) frames.get(0).count() * count);
        // A scan is unwrapped within its vessel, unless frames are averaged first.
        boolean unwraps = treatment.scan() == null || frames.size() > 1;
        return Repeats.ofFrames(
                frames.stream().map(frame -> converted(frame, unwraps)).toList());
    }

    private Samples converted(Samples frame, boolean unwraps) {
        frame.dropUnless(i -> !Boolean.TRUE.equals(options.zeroIsMissing()) || frame.speed(i) > 0);
        GapMarks.drop(frame, options.components().size(), notes);
        if (unwraps && options.venc().length > 0) {
            unwrap(frame, options.components(), options.venc(), notes);
        }
        if (treatment.orientation() != null) {
            Turns.toWorld(treatment.orientation().directions(), frame.velocities());
        }
        double[][] own = switch (treatment.axes()) {
            case WORLD -> new double[0][];
            case IMAGE ->
                recording.imageAxes().length > 0
                        ? recording.imageAxes()
                        : frame.imageAxes()
                                .orElseThrow(() -> new InputException(
                                        "target.vector_axes is \"image\", but the rows do not go line by line"));
            case USUAL, AUTO -> recording.imageAxes();
        };
        if (own.length > 0) {
            Turns.toWorld(options.components().size() == own.length ? own : senses(own), frame.velocities());
        }
        axes = options.frame().mirrored(own.length > 0 ? own : Turns.identity(options.dimension()));
        options.frame().apply(frame.positions(), frame.velocities());
        return frame;
    }

    /**
     * Some components cannot be turned. Each keeps its axis, and takes the sense of the index that is nearest to it.
     */
    private double[][] senses(double[][] own) {
        double[][] senses = Turns.identity(own.length);
        int[] nearest = Turns.nearest(own);
        for (int index = 0; index < own.length; index++) {
            double cosine = own[index][nearest[index]];
            senses[nearest[index]][nearest[index]] = Math.signum(cosine);
            if (options.components().contains(nearest[index]) && Math.abs(cosine) < Math.cos(ALIGNED)) {
                notes.accept(Text.format(
                        "a component is taken along %s, though the image's axis is %.1f degrees off it",
                        "xyz".charAt(nearest[index]), Math.toDegrees(Math.acos(Math.abs(cosine)))));
            }
        }
        return senses;
    }

    /** For the components along the {@link #axes}, in the mesh's units. */
    double[] venc() {
        double[] venc = options.venc().clone();
        if (treatment.orientation() != null) {
            Turns.toWorld(treatment.orientation().directions(), venc);
        }
        return Arrays.stream(venc)
                .map(limit -> Math.abs(limit * options.frame().velocityScale()))
                .toArray();
    }

    static void unwrap(Samples frame, List<Integer> components, double[] venc, Notes notes) {
        if (frame.count(frame::isUsable) == 0) {
            return;
        }
        Rows rows = frame.usable(Box.around(frame.dimension(), frame.positions()));
        Neighbours neighbours = Neighbours.of(rows);
        int changed = Wraps.unwrap(rows, neighbours, components, venc);
        frame.take(rows);
        if (changed > 0) {
            notes.inform(changed + " values had wrapped at target.venc, and are unwrapped");
        }
    }

    @Nullable
    ImagePlacement placement() {
        return recording.placement() == null ? null : recording.placement().along(axes);
    }
}
