package brinkopt.fem;

import brinkopt.runtime.IntList;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.BitSet;

/** Assembles what the control puts in the Newton matrix: M_u, and W from δu = c δ(y·z) for a sensitivity c. */
public final class DragAssembler {
    private final StokesMatrices stokes;
    private final FlowSpace space;
    private final int points;
    private final int nodes;
    private final int width;
    private final Csr velocity;

    public DragAssembler(StokesMatrices stokes) {
        this.stokes = stokes;
        this.space = stokes.space();
        this.points = space.controlsPerCell();
        this.nodes = space.nodesPerCell();
        this.width = space.width();
        this.velocity = stokes.stiffness();
    }

    /** Adds M_u to the values of a matrix on the velocity's pattern. */
    public void addMass(double[] control, double[] values) {
        space.cells().scatter(() -> {
            double[] local = new double[nodes * nodes];
            return cell -> {
                double first = control[cell * points];
                if (!space.hasExactDrag(control, cell)) {
                    space.means().mass(cell, control, cell * points, local);
                    stokes.pattern().add(cell, space.volume(cell), local, values);
                } else if (first != 0) {
                    stokes.pattern()
                            .add(cell, first * space.volume(cell), space.means().mass(cell, local), values);
                }
            };
        });
    }

    /** W at a flow x. */
    public Coupling.Factors coupling(double[] x, double[] sensitivity) {
        IntList inactive = new IntList();
        for (int cell = 0; cell < space.mesh().cellCount(); cell++) {
            if (sensitivity[cell * points] != 0 || !space.isConstant(sensitivity, cell)) {
                inactive.add(cell);
            }
        }

        return space.isFullyDiscrete()
                ? rankOne(x, sensitivity, inactive.toArray())
                : pointwise(x, sensitivity, inactive.toArray());
    }

    /** W = Σ c |K| m sᵀ over the cells, where m holds the means of φi (y, z) and s those of φi (z, y). */
    private Coupling.Factors rankOne(double[] x, double[] sensitivity, int[] cells) {
        int length = nodes * width;
        int[] starts = new int[cells.length + 1];
        Arrays.setAll(starts, row -> Memory.arrayLength((long) row * length));
        Csr right = new Csr(
                cells.length,
                space.velocitySize(),
                starts,
                new int[starts[cells.length]],
                new double[starts[cells.length]]);
        Csr left = right.withValues(new double[right.entries()]);
        Parallel.ranges(cells.length, 256, () -> {
            CellFlow flow = new CellFlow(space, Slice.of(x));
            return (from, to) -> {
                for (int row = from; row < to; row++) {
                    double[] moments = flow.moveTo(cells[row]).moments();
                    storeRankOne(cells[row], sensitivity[cells[row]], moments, starts[row], left, right);
                }
            };
        });
        return new Coupling.Factors(left.transpose(column -> !space.isFixed(column / width)), right);
    }

    private void storeRankOne(int cell, double sensitivity, double[] moments, int start, Csr left, Csr right) {
        for (int i = 0; i < nodes; i++) {
            int node = space.node(cell, i);
            int rank = 0;
            for (int j = 0; j < nodes; j++) {
                rank += space.node(cell, j) < node ? 1 : 0;
            }
            for (int slot = 0; slot < width; slot++) {
                int at = start + rank * width + slot;
                right.indices()[at] = node * width + slot;
                right.values()[at] = moments[i * width + (slot ^ 1)];
                left.values()[at] = sensitivity * space.volume(cell) * moments[i * width + slot];
            }
        }
    }

    /** W = ∫ c φi φj (y, z)(z, y)ᵀ, a dense block for each pair of free nodes in an inactive cell. */
    private Coupling.Factors pointwise(double[] x, double[] sensitivity, int[] cells) {
        // For each entry of A that has a block, one more than the block's place in its row.
        char[] blocks = new char[velocity.entries()];
        BitSet inactive = new BitSet();
        for (int cell : cells) {
            inactive.set(cell);
            for (int i = 0; i < nodes; i++) {
                for (int j = 0; j < nodes; j++) {
                    boolean free = !space.isFixed(space.node(cell, i)) && !space.isFixed(space.node(cell, j));
                    blocks[stokes.pattern().place(cell, i, j)] = (char) (free ? 1 : 0);
                }
            }
        }
        Csr matrix = blockPattern(blocks);
        space.cells().scatter(() -> {
            CellFlow flow = new CellFlow(space, Slice.of(x));
            double[][] values = flow.rows(width);
            double[][] scratch = flow.rows(2);
            double[][] local = new double[width * width][nodes * nodes];
            return cell -> {
                if (inactive.get(cell)) {
                    flow.moveTo(cell).velocities(values);
                    for (int a = 0; a < width; a++) {
                        Kernels.FASTEST.product(sensitivity, cell * points, values[a], 0, scratch[0], points);
                        for (int b = 0; b <= a; b++) {
                            Kernels.FASTEST.product(scratch[0], 0, values[b], 0, scratch[1], points);
                            space.means().mass(cell, scratch[1], 0, local[a * width + b]);
                            local[b * width + a] = local[a * width + b];
                        }
                    }
                    addBlocks(cell, local, blocks, matrix);
                }
            };
        });
        return new Coupling.Factors(matrix, null);
    }

    private Csr blockPattern(char[] blocks) {
        int[] starts = new int[space.velocitySize() + 1];
        for (int node = 0; node < space.nodeCount(); node++) {
            int count = 0;
            for (int k = velocity.starts()[node]; k < velocity.starts()[node + 1]; k++) {
                blocks[k] = (char) (blocks[k] == 0 ? 0 : ++count);
            }
            Arrays.fill(starts, node * width + 1, (node + 1) * width + 1, count * width);
        }
        Csr.accumulate(starts);
        int[] indices = new int[starts[space.velocitySize()]];
        Parallel.ranges(space.velocitySize(), 4096, (from, to) -> {
            for (int row = from; row < to; row++) {
                int at = starts[row];
                for (int k = velocity.starts()[row / width]; at < starts[row + 1]; k++) {
                    for (int slot = 0; blocks[k] != 0 && slot < width; slot++) {
                        indices[at++] = velocity.indices()[k] * width + slot;
                    }
                }
            }
        });
        return new Csr(space.velocitySize(), space.velocitySize(), starts, indices, new double[indices.length]);
    }

    private void addBlocks(int cell, double[][] local, char[] blocks, Csr matrix) {
        double volume = space.volume(cell);
        for (int i = 0; i < nodes; i++) {
            for (int j = 0; j < nodes; j++) {
                int block = blocks[stokes.pattern().place(cell, i, j)] - 1;
                for (int a = 0; block >= 0 && a < width; a++) {
                    int at = matrix.starts()[space.node(cell, i) * width + a] + block * width;
                    for (int b = 0; b < width; b++) {
                        matrix.values()[at + b] += volume * local[a * width + (b ^ 1)][i * nodes + j];
                    }
                }
            }
        }
    }
}
