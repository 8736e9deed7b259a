package brinkopt.model;

import brinkopt.fem.Quadrature;
import brinkopt.fem.kernels.CellData;
import brinkopt.formula.Field;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import java.util.Arrays;
import java.util.List;

/** Evaluates a problem's data at the points of a rule, cell by cell. */
final class ProblemSampler implements CellData {
    private final Mesh mesh;
    private final Quadrature rule;
    private final Simplex simplex;
    private final double[][] points;
    private final double[][] rows;
    private final double[][] fieldRows;
    private final Field.Sampler fields;
    private final Field target;
    private final Region.Indicator observed;
    private final Region.Indicator controlled;
    private final boolean observedEverywhere;

    ProblemSampler(Problem problem, Mesh mesh, Quadrature rule) {
        this.mesh = mesh;
        this.rule = rule;
        int d = mesh.dimension();
        simplex = new Simplex(mesh);
        points = new double[d][rule.size()];
        rows = new double[CellData.rows(d)][rule.size()];
        fieldRows = Arrays.copyOfRange(rows, FORCE - 1, rows.length);
        fieldRows[0] = rows[PRIOR];
        target = problem.target().velocity();
        fields = Field.join(List.of(problem.control().prior(), problem.flow().force(), target), rule.size());
        observed = problem.target().region().indicator(rule.size());
        controlled = problem.control().region().indicator(rule.size());
        observedEverywhere = problem.target().region().isEverywhere() && !target.hasGaps();
    }

    @Override
    public double[][] sample(int cell) {
        rule.map(simplex.moveTo(cell), points);
        fields.sample(points, rule.size(), fieldRows);
        observed.sample(mesh.cellLabel(cell), points, rows[OBSERVED]);
        controlled.sample(mesh.cellLabel(cell), points, rows[CONTROLLED]);
        int first = CellData.target(mesh.dimension());
        for (int q = 0; !observedEverywhere && q < rule.size(); q++) {
            if (rows[OBSERVED][q] == 0 || Double.isNaN(rows[first][q])) {
                rows[OBSERVED][q] = 0;
                for (int c = 0; c < target.components(); c++) {
                    rows[first + c][q] = 0;
                }
            }
        }
        return rows;
    }
}
