package brinkopt.fem.kernels;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.fem.Region;
import brinkopt.formula.Field;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;

/** The data of a problem at the quadrature points of one cell at a time, on the host. Each thread has its own. */
public final class CellData {
    /** One where the flow is observed, else zero. The target is zero where it is not observed. */
    public static final int OBSERVED = 0;

    public static final int PRIOR = 1;
    /** One where the control acts, else zero. */
    public static final int CONTROLLED = 2;
    /** The d components of the force, and after them those of the target. */
    public static final int FORCE = 3;

    private final CellFields fields;
    private final Mesh mesh;
    private final Quadrature rule;
    private final Simplex simplex;
    private final double[][] points;
    private final double[][] rows;
    private final IntConsumer uploaded;
    private final IntConsumer compiled;

    /** At the points of the space's rule. */
    public CellData(CellFields fields, FlowSpace space) {
        this(fields, space.mesh(), space.basis().rule());
    }

    public CellData(CellFields fields, Mesh mesh, Quadrature rule) {
        this.fields = fields;
        this.mesh = mesh;
        this.rule = rule;
        simplex = new Simplex(mesh);
        points = new double[mesh.dimension()][rule.size()];
        rows = new double[rows(mesh.dimension())][rule.size()];
        uploaded = sampler(true);
        compiled = sampler(false);
    }

    public static int target(int dimension) {
        return FORCE + dimension;
    }

    static int rows(int dimension) {
        return FORCE + 2 * dimension;
    }

    /** Rows by the constants above, valid until the next call. */
    public double[][] sample(int cell) {
        sampleUploaded(cell);
        return sampleRest(cell);
    }

    /** The first half of {@link #sample}: the rows that a card cannot sample itself. */
    double[][] sampleUploaded(int cell) {
        rule.map(simplex.moveTo(cell), points);
        uploaded.accept(cell);
        return rows;
    }

    /** The second half, which kernels/sampling.cu does on a card. */
    double[][] sampleRest(int cell) {
        compiled.accept(cell);
        int first = target(mesh.dimension());
        boolean everywhere = fields.observed.isEverywhere() && !fields.target.hasGaps();
        for (int q = 0; !everywhere && q < rule.size(); q++) {
            if (rows[OBSERVED][q] == 0 || Double.isNaN(rows[first][q])) {
                rows[OBSERVED][q] = 0;
                for (int row = first; row < rows.length; row++) {
                    rows[row][q] = 0;
                }
            }
        }
        return rows;
    }

    /** Samples the fields that are uploaded, or the others. */
    private IntConsumer sampler(boolean ofUploaded) {
        List<Field> all = List.of(fields.prior, fields.force, fields.target);
        int[] firstRows = {PRIOR, FORCE, target(mesh.dimension())};
        List<Field> chosen = new ArrayList<>();
        List<double[]> into = new ArrayList<>();
        for (int k = 0; k < firstRows.length; k++) {
            if (fields.isUploaded(firstRows[k]) == ofUploaded) {
                chosen.add(all.get(k));
                into.addAll(Arrays.asList(rows)
                        .subList(firstRows[k], firstRows[k] + all.get(k).components()));
            }
        }
        Field.Sampler values = chosen.isEmpty() ? null : Field.join(chosen, rule.size());
        double[][] valueRows = into.toArray(new double[0][]);
        Region.Indicator observed =
                fields.isUploaded(OBSERVED) == ofUploaded ? fields.observed.indicator(rule.size()) : null;
        Region.Indicator controlled =
                fields.isUploaded(CONTROLLED) == ofUploaded ? fields.controlled.indicator(rule.size()) : null;
        return cell -> {
            if (values != null) {
                values.sample(points, rule.size(), valueRows);
            }
            if (observed != null) {
                observed.sample(mesh.cellLabel(cell), points, rows[OBSERVED]);
            }
            if (controlled != null) {
                controlled.sample(mesh.cellLabel(cell), points, rows[CONTROLLED]);
            }
        };
    }
}
