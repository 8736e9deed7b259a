package brinkopt.fem.kernels;

import brinkopt.fem.Region;
import brinkopt.formula.CudaFormulas;
import brinkopt.formula.Expression;
import brinkopt.formula.Field;
import brinkopt.formula.FormulaField;
import brinkopt.formula.Majorant;
import brinkopt.mesh.Box;
import brinkopt.mesh.Mesh;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a problem that are sampled at quadrature points, and which of them a card samples itself: formulas, as
 * far as they can be compiled together. The others are sampled on the host, and uploaded.
 */
public final class CellFields {
    final Field prior;
    final Field force;
    final Field target;
    final Region observed;
    final Region controlled;

    private final boolean hasPrior;
    private final SortedMap<Integer, Expression> compiled = new TreeMap<>();

    public CellFields(Field prior, Field force, Field target, Region observed, Region controlled) {
        this.prior = prior;
        this.force = force;
        this.target = target;
        this.observed = observed;
        this.controlled = controlled;
        hasPrior = !prior.isZero();
        compileIfPossible(CellData.FORCE, force);
        compileIfPossible(CellData.target(force.components()), target);
        compileIfPossible(CellData.PRIOR, prior);
        compileIfPossible(CellData.OBSERVED, conditionOf(observed));
        compileIfPossible(CellData.CONTROLLED, conditionOf(controlled));
    }

    private static Field conditionOf(Region region) {
        return region.condition() == null ? FormulaField.constant("region", 1) : region.condition();
    }

    private void compileIfPossible(int firstRow, Field field) {
        if (field instanceof FormulaField formula) {
            List<Expression> all = new ArrayList<>(compiled.values());
            all.addAll(formula.expressions());
            if (CudaFormulas.fit(all)) {
                for (int c = 0; c < formula.components(); c++) {
                    compiled.put(firstRow + c, formula.expressions().get(c));
                }
            }
        }
    }

    /** Whether a row of {@link CellData} is sampled on the host even when a card is used. */
    boolean isUploaded(int row) {
        return !compiled.containsKey(row);
    }

    boolean hasUploads() {
        return compiled.size() < CellData.rows(force.components());
    }

    /** The {@link Majorant#radii} of all fields on a mesh. Null if there are none, or if a region cuts cells. */
    double @Nullable [] polynomialRadii(Mesh mesh) {
        if (hasUploads() || observed.condition() != null || controlled.condition() != null) {
            return null;
        }
        Box box = Box.around(mesh);
        return Majorant.radii(List.copyOf(compiled.values()), box.lower(), box.upper());
    }

    /** Samples the force, the target and the prior, in that order. Radii bound them, so nothing is checked. */
    Field.Sampler loadsAndPrior(int capacity) {
        List<Expression> rows = new ArrayList<>(compiled.tailMap(CellData.FORCE).values());
        rows.add(compiled.get(CellData.PRIOR));
        return new FormulaField("data", rows).sampler(capacity);
    }

    /** The code for the other rows. It does not depend on the mesh. */
    String generated() {
        return CudaFormulas.source(compiled);
    }

    /** Whether the prior is anything but the constant zero. */
    boolean hasPrior() {
        return hasPrior;
    }
}
