package brinkopt.io.data.rows;

import java.util.function.BiConsumer;
import java.util.function.Supplier;

/** Gives each thread a function from a point to the velocity there, which is NaN where there are no data. */
public interface Interpolant extends Supplier<BiConsumer<double[], double[]>> {
    /** How the samples lie, in words. */
    String layout();

    /** False for samples along lines, or on planes in 3D. */
    boolean spansVolume();
}
