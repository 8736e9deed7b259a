package brinkopt.io.data;

import brinkopt.io.data.formats.DataOptions;
import brinkopt.io.data.rows.Repeats;
import brinkopt.model.statistics.Neighbours;
import brinkopt.model.statistics.Noise;
import brinkopt.model.statistics.Orientation;
import brinkopt.model.statistics.Rows;
import brinkopt.model.statistics.Strays;
import brinkopt.model.statistics.Wraps;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * Rows without their strays, and with a word on each fault that they show.
 *
 * @param misoriented whether the components had the wrong sign or order
 */
record Cleaning(Rows rows, boolean misoriented) {
    /** Frames are of an unsteady flow if they differ by so many times their noise, and by this share of the speed. */
    private static final double BEYOND_NOISE = 1.6;

    private static final double UNSTEADY = 0.1;

    /** The axes are those along which the file's components lay. */
    static Cleaning of(
            Repeats merged, Rows all, double[][] axes, DataOptions options, Treatment treatment, Notes notes) {
        if (all.count() < Noise.LEAST_ROWS) {
            return new Cleaning(all, false);
        }
        List<Integer> components = options.components();
        Neighbours neighbours = Neighbours.of(all);
        double[] given = Arrays.stream(treatment.noise())
                .map(sigma -> sigma / Math.sqrt(merged.repeats()))
                .toArray();
        Rows rows = treatment.strays() ? Strays.byNeighbours(all, neighbours, components, given) : all;
        if (!rows.rejected().isEmpty()) {
            notes.inform(rows.rejected().cardinality()
                    + " rows contradict their neighbours beyond any noise, and are left out");
        }
        if (merged.scatter() > UNSTEADY * rows.speed()
                && merged.scatter()
                        > BEYOND_NOISE
                                * Noise.estimate(rows, neighbours, components).typical()
                                * Math.sqrt(merged.repeats())) {
            notes.accept(Text.format(
                    "its frames differ by %.0f%% of the mean speed, and not by noise alone: the flow is"
                            + " unsteady or turbulent."
                            + " Its mean does not obey the steady equations, so a fit takes the eddies'"
                            + " stresses for drag, and its bodies and pressure mean little",
                    100 * merged.scatter() / rows.speed()));
        }
        OptionalDouble limit = options.venc().length > 0
                ? OptionalDouble.empty()
                : components.stream()
                        .flatMapToDouble(c -> Wraps.suspected(rows, neighbours, c).stream())
                        .max();
        limit.ifPresent(venc -> notes.accept(Text.format(
                "velocities jump between about +%1$.3g and -%1$.3g from one row to the next, as a phase does"
                        + " that has wrapped or has no signal; give that speed in target.venc",
                venc / Math.abs(options.frame().velocityScale()))));
        boolean open = limit.isEmpty() && treatment.orientation() == null && components.size() == rows.dimension();
        Optional<Orientation> found = open
                ? Orientation.suspected(rows, neighbours, axes, options.frame().axisymmetric())
                : Optional.empty();
        found.ifPresent(better -> {
            boolean mends = treatment.axes() == Treatment.Axes.AUTO;
            if (mends) {
                better.mend(rows.velocities(), axes);
            }
            notes.accept("its divergence shows that " + better.fault() + (mends ? ", so it is read as with" : "; set")
                    + " target.vector_axes = " + better.text()
                    + ". If the flow then runs backwards, reverse all signs there");
        });
        return new Cleaning(rows, found.isPresent());
    }
}
