package brinkopt.model.statistics;

import brinkopt.mesh.Nearest;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The velocity that noisy rows suggest at a point, on one thread. It is the widest of three {@link LocalFit}s that
 * agrees with the narrower ones within their noise, after Lepski. So it is quiet in a smooth flow, and follows a thin
 * jet.
 */
public final class Smoother {
    /** By dimension, the rows of each fit. The first has about the noise of two rows on a boundary. */
    private static final int[][] NEIGHBOURS = {{16, 36, 80}, {45, 90, 180}};

    /** Fits agree within so many standard deviations of their difference. */
    private static final double AGREEMENT = 2.5;

    private final List<LocalFit> fits;
    private final Noise noise;
    private final Nearest.Search nearest;

    public Smoother(Rows all, Noise noise) {
        Rows rows = all.rejected().isEmpty()
                ? all
                : all.only(IntStream.range(0, all.count()).filter(all::isUsed).toArray());
        int[] counts = NEIGHBOURS[rows.dimension() - 2];
        nearest = new Nearest(rows.dimension(), rows.positions()).new Search(counts[counts.length - 1]);
        fits = Arrays.stream(counts)
                .mapToObj(count -> new LocalFit(rows, Math.min(count, rows.count())))
                .toList();
        this.noise = noise;
    }

    public double[] at(double[] point) {
        nearest.find(point);
        for (LocalFit fit : fits) {
            System.arraycopy(nearest.found, 0, fit.found, 0, fit.found.length);
            fit.moveTo(point, fit.found.length);
        }
        return IntStream.range(0, point.length).mapToDouble(this::component).toArray();
    }

    private double component(int c) {
        IntStream wider = IntStream.range(1, fits.size()).takeWhile(k -> agrees(k, c));
        return fits.get(wider.max().orElse(0)).value(c);
    }

    private boolean agrees(int k, int c) {
        LocalFit wide = fits.get(k);
        return fits.subList(0, k).stream().allMatch(narrow -> {
            double deviation = noise.deviations()[c] * Math.sqrt(Math.abs(narrow.variance() - wide.variance()));
            return Math.abs(narrow.value(c) - wide.value(c)) <= AGREEMENT * deviation;
        });
    }
}
