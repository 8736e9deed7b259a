package brinkopt.api;

import brinkopt.adapt.Column;
import brinkopt.adapt.Figures;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** What one step of the adaptive loop gave: a row of history.csv. */
public final class StepFigures {
    private final Figures figures;

    StepFigures(Figures figures) {
        this.figures = figures;
    }

    Figures figures() {
        return figures;
    }

    /** Returns the number of the step, from zero. */
    public int step() {
        return figures.step();
    }

    /** Returns the number of unknowns. */
    public long ndof() {
        return (long) figures.get(Column.NDOF);
    }

    /** Returns the cost J. */
    public double cost() {
        return figures.get(Column.COST);
    }

    /** Returns the error estimator. */
    public double estimator() {
        return figures.get(Column.ESTIMATOR);
    }

    /** Returns all figures, by their column names in history.csv. */
    public Map<String, Double> columns() {
        Map<String, Double> columns = new LinkedHashMap<>();
        figures.values().forEach((column, value) -> columns.put(column.key(), value));
        return Collections.unmodifiableMap(columns);
    }

    @Override
    public String toString() {
        return columns().toString();
    }
}
