package brinkopt.model;

import brinkopt.fem.kernels.CellProblem;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The L² inner product of controls, over the region in which the control acts. */
public final class ControlSpace {
    private final Backend backend;
    private final CellProblem cells;

    /** Made when first needed: an easy problem needs neither, and a semidiscrete control is large. */
    private @Nullable Vector weights;

    private @Nullable Vector ones;

    ControlSpace(Backend backend, CellProblem cells) {
        this.backend = backend;
        this.cells = cells;
    }

    public int size() {
        return cells.space().controlSize();
    }

    /**
     * The measure that a control point stands for, or zero where the control does not act or another process has it.
     */
    public double weight(int point) {
        double[] rule = cells.space().controlRule().weights();
        return cells.isControlled(point) && cells.space().halos().cells().owns(point / rule.length)
                ? cells.space().volume(point / rule.length) * rule[point % rule.length]
                : 0;
    }

    public double dot(Vector u, Vector v) {
        if (weights == null) {
            weights = backend.vector(
                    IntStream.range(0, size()).mapToDouble(this::weight).toArray());
        }
        return backend.dot(u, weights, v);
    }

    /** The inner product over the domain's measure. */
    public double mean(Vector u, Vector v) {
        return dot(u, v) / cells.space().measure();
    }

    public Vector ones() {
        if (ones == null) {
            ones = backend.vector(DoubleStream.generate(() -> 1).limit(size()).toArray());
        }
        return ones;
    }
}
