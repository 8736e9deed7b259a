package brinkopt.io.data.rows;

import brinkopt.fem.Element;
import brinkopt.mesh.Locator;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** Linear or quadratic interpolation on the samples' own simplices. A cell with a gap at a node has no data. */
public final class CellInterpolant implements Interpolant {
    private final Samples samples;
    private final Locator locator;

    public CellInterpolant(Samples samples) {
        this.samples = samples;
        int corners = samples.dimension() + 1;
        int[] table = IntStream.range(0, samples.cells().length)
                .filter(k -> k % samples.nodesPerCell() < corners)
                .map(k -> samples.cells()[k])
                .toArray();
        locator = new Locator(samples.dimension(), samples.positions(), table);
    }

    @Override
    public String layout() {
        return "on " + samples.cells().length / samples.nodesPerCell() + " cells";
    }

    @Override
    public boolean spansVolume() {
        return true;
    }

    @Override
    public BiConsumer<double[], double[]> get() {
        Locator.Search search = locator.new Search();
        int n = samples.nodesPerCell();
        return (point, velocity) -> {
            int cell = search.find(point);
            Arrays.fill(velocity, cell < 0 ? Double.NaN : 0);
            for (int i = 0; cell >= 0 && i < n; i++) {
                double weight = n > point.length + 1
                        ? Element.TAYLOR_HOOD.value(i, search.barycentric())
                        : search.barycentric()[i];
                samples.addVelocity(weight, samples.cells()[cell * n + i], velocity);
            }
        };
    }
}
