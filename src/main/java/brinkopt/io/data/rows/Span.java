package brinkopt.io.data.rows;

import brinkopt.mesh.Nearest;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Tells rows that fill an area in 2D, or a volume in 3D, from rows along lines or on planes. */
public final class Span {
    /** Traverses give up to about so many profiles or planes. More are the slices of a volume. */
    private static final int FEW_LINES = 10;

    /** A grid's lines stand apart if their step is more than this many of the finest steps, for each line. */
    private static final double APART = 0.75;

    /** Steps, or counts of lines, that differ by no more than this factor are those of an ordinary grid. */
    private static final double ALIKE = 2.01;

    /** The shape is judged around so many rows, which finds a share to within a few hundredths. */
    private static final int PROBES = 400;

    /** Neighbourhoods have these multiples of 2^d rows. The larger ones see past jitter along a dense line. */
    private static final int[] SCALES = {1, 4, 16};

    /** Of the smallest neighbourhoods in a random scatter, 3 in 100 are thinner than this share of their length. */
    private static final double THIN = 0.15;

    /** A large neighbourhood that is thicker than this share of the whole is thin only because the domain is. */
    private static final double THINNER = 0.25;

    /** Rows whose nearest neighbours lie within this share of their widest neighbourhood were taken at one spot. */
    private static final double CLUMP = 0.02;

    /** Tracks that come close look like scatter there, so this share of flat neighbourhoods decides. */
    private static final double FLAT_SHARE = 0.25;

    /** Rows that are all together thinner than this share of their length lie on one line or plane. */
    private static final double ONE_LINE = 0.005;

    private Span() {}

    /** Of a grid with these distinct coordinates: false if it is a few finely sampled profiles or planes. */
    static boolean ofGrid(double[][] lines) {
        for (double[] coarse : lines) {
            for (double[] fine : lines) {
                double ratio = step(coarse) / step(fine);
                if (coarse.length <= FEW_LINES
                        && fine.length > ALIKE * coarse.length
                        && ratio > Math.max(ALIKE, APART * coarse.length)
                        && ratio * FEW_LINES > fine.length - 1) {
                    return false;
                }
            }
        }
        return true;
    }

    private static double step(double[] lines) {
        return (lines[lines.length - 1] - lines[0]) / (lines.length - 1);
    }

    public static boolean ofScatter(Samples samples, Nearest tree) {
        int[] probes = probes(samples);
        Spread spread = new Spread(samples);
        double thickness = spread.of(probes, probes.length).thickness();
        if (isOneLineOrPlane(samples)) {
            return false;
        }
        int fewest = 1 << samples.dimension();
        Nearest.Search nearest = tree.new Search(1 + fewest * SCALES[SCALES.length - 1]);
        int last = nearest.found.length - 1;
        int flat = 0;
        for (int probe : probes) {
            nearest.find(samples.position(probe));
            boolean clumped = nearest.squares[Math.min(fewest, last)] < CLUMP * CLUMP * nearest.squares[last];
            boolean thin = Arrays.stream(SCALES).anyMatch(scale -> {
                spread.of(nearest.found, 1 + Math.min(fewest * scale, last));
                return spread.thickness() < THIN * spread.length()
                        && (scale == 1 || spread.thickness() < THINNER * thickness);
            });
            flat += clumped || thin ? 1 : 0;
        }
        return flat < FLAT_SHARE * probes.length;
    }

    public static boolean isOneLineOrPlane(Samples samples) {
        int[] probes = probes(samples);
        Spread spread = new Spread(samples).of(probes, probes.length);
        return spread.thickness() <= ONE_LINE * spread.length();
    }

    /** At random, since a stride could fall in step with the rows' order. */
    private static int[] probes(Samples samples) {
        return (samples.count() <= PROBES
                        ? IntStream.range(0, samples.count())
                        : new SplittableRandom(1).ints(PROBES, 0, samples.count()))
                .toArray();
    }
}
