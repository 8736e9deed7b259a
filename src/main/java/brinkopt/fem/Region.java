package brinkopt.fem;

import brinkopt.formula.Field;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The points in cells with one of the labels at which the condition is not zero. Either may be absent. */
public record Region(@Nullable BitSet labels, @Nullable Field condition) {
    public static final Region EVERYWHERE = new Region(null, null);

    public static final Region NOWHERE = new Region(new BitSet(), null);

    public boolean isEverywhere() {
        return labels == null && condition == null;
    }

    public boolean isNowhere() {
        return labels != null && labels.isEmpty() && condition == null;
    }

    /** Whether cells with this label can have points inside. */
    public boolean admits(int cellLabel) {
        return labels == null || labels.get(cellLabel);
    }

    /** Whether no quadrature point of a mesh lies inside. */
    public boolean isEmptyOn(Mesh mesh) {
        Quadrature rule = Quadrature.of(mesh.dimension(), Discretization.defaultDegree(mesh.dimension()));
        Indicator indicator = indicator(rule.size());
        Simplex simplex = new Simplex(mesh);
        double[][] points = new double[mesh.dimension()][rule.size()];
        double[] inside = new double[rule.size()];
        return IntStream.range(0, mesh.cellCount()).noneMatch(cell -> {
            rule.map(simplex.moveTo(cell), points);
            indicator.sample(mesh.cellLabel(cell), points, inside);
            return rule.mean(inside) > 0;
        });
    }

    /** Writes one for each point of a cell that is inside, and zero for the others. */
    public interface Indicator {
        void sample(int cellLabel, double[][] points, double[] out);
    }

    public Indicator indicator(int count) {
        Field.Sampler sampler = condition == null ? null : condition.checkedSampler(count);
        double[][] values = new double[1][count];
        return (cellLabel, points, out) -> {
            boolean inGroup = admits(cellLabel);
            if (sampler == null || !inGroup) {
                Arrays.fill(out, inGroup ? 1 : 0);
                return;
            }
            sampler.sample(points, count, values);
            for (int q = 0; q < count; q++) {
                out[q] = values[0][q] != 0 ? 1 : 0;
            }
        };
    }
}
