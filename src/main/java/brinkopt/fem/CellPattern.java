package brinkopt.fem;

import brinkopt.error.InputException;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Incidence;

/** The pattern of a matrix that couples the unknowns of each cell, and where each cell's entries go in it. */
public final class CellPattern {
    private static final int GRAIN = 1024;

    private final int[] cellUnknowns;
    private final int perCell;
    private final Csr pattern;
    /** Entry (i, j) of cell c is this far into its row, at (c n + i) n + j. */
    private final char[] offsets;

    /** Cell c has the unknowns from cellUnknowns[c perCell] on. */
    CellPattern(int[] cellUnknowns, int perCell, int unknowns) {
        this.cellUnknowns = cellUnknowns;
        this.perCell = perCell;
        Incidence places = Incidence.of(cellUnknowns, unknowns);
        int[] starts = new int[unknowns + 1];
        offsets = new char[Memory.arrayLength((long) cellUnknowns.length * perCell)];
        int[] rows = new int[Memory.arrayLength(2L * unknowns)];
        for (int column = 0; column < unknowns; column++) {
            append(column, places, rows);
        }
        for (int row = 0; row < unknowns; row++) {
            if (rows[2 * row] > Character.MAX_VALUE) {
                throw new InputException(
                        "the mesh has a vertex with more than " + (int) Character.MAX_VALUE + " neighbouring nodes");
            }
            starts[row + 1] = rows[2 * row];
        }
        Csr.accumulate(starts);
        pattern = new Csr(unknowns, unknowns, starts, new int[starts[unknowns]], new double[0]);
        Parallel.ranges(cellUnknowns.length / perCell, GRAIN, this::storeColumns);
    }

    /**
     * Puts a column at the end of the rows of its cells. Columns come in order, so no row needs sorting.
     *
     * @param rows for each its length so far, and one more than its last column
     */
    private void append(int column, Incidence places, int[] rows) {
        int[] unknowns = cellUnknowns;
        int n = perCell;
        for (int k = places.start(column), end = places.end(column); k < end; k++) {
            int place = places.places()[k];
            int first = place / n * n;
            for (int i = first, at = first * n + place - first; i < first + n; i++, at += n) {
                int row = 2 * unknowns[i];
                // The sign bit says whether the column is new to the row. A branch would be hard to predict.
                int length = rows[row] + ((rows[row + 1] - column - 1) >>> 31);
                rows[row] = length;
                rows[row + 1] = column + 1;
                offsets[at] = (char) (length - 1);
            }
        }
    }

    /** Cells that share an entry write the same column there, so threads need not keep apart. */
    private void storeColumns(int from, int to) {
        for (int cell = from; cell < to; cell++) {
            int[] indices = pattern.indices();
            int first = cell * perCell;
            for (int place = first; place < first + perCell; place++) {
                int start = pattern.starts()[cellUnknowns[place]];
                for (int j = 0; j < perCell; j++) {
                    indices[start + offsets[place * perCell + j]] = cellUnknowns[first + j];
                }
            }
        }
    }

    public Csr newMatrix() {
        return pattern.withValues(new double[pattern.entries()]);
    }

    /** The pattern alone, with no values. */
    public Csr rows() {
        return pattern;
    }

    /** Where entry (i, j) of a cell is stored. */
    public int place(int cell, int i, int j) {
        return pattern.starts()[cellUnknowns[cell * perCell + i]] + offset(firstOffset(cell, i) + j);
    }

    /** Where the offsets of a cell's row i start. */
    int firstOffset(int cell, int i) {
        return (cell * perCell + i) * perCell;
    }

    /** How far into its row an entry is. */
    int offset(int index) {
        return offsets[index];
    }

    /** Adds factor times a cell's matrix to the values of a matrix with this pattern. */
    public void add(int cell, double factor, double[] local, double[] values) {
        if (perCell == 6) {
            addSix(cell, factor, local, values);
        } else {
            addAny(cell, factor, local, values);
        }
    }

    private void addAny(int cell, double factor, double[] local, double[] values) {
        for (int i = 0; i < perCell; i++) {
            int start = pattern.starts()[cellUnknowns[cell * perCell + i]];
            int at = firstOffset(cell, i);
            for (int j = 0; j < perCell; j++) {
                values[start + offsets[at + j]] += factor * local[i * perCell + j];
            }
        }
    }

    /** Quadratic triangles, written out. A loop over so few entries takes twice as long. */
    private void addSix(int cell, double factor, double[] local, double[] values) {
        int[] starts = pattern.starts();
        for (int place = 6 * cell, k = 0; k < 36; place++, k += 6) {
            int start = starts[cellUnknowns[place]];
            int at = 6 * place;
            values[start + offsets[at + 5]] += factor * local[k + 5];
            values[start + offsets[at]] += factor * local[k];
            values[start + offsets[at + 1]] += factor * local[k + 1];
            values[start + offsets[at + 2]] += factor * local[k + 2];
            values[start + offsets[at + 3]] += factor * local[k + 3];
            values[start + offsets[at + 4]] += factor * local[k + 4];
        }
    }
}
