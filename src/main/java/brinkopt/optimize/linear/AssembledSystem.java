package brinkopt.optimize.linear;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Block;
import brinkopt.linalg.Layout;
import brinkopt.linalg.direct.Blocks;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import brinkopt.sparse.RowSum;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The Newton system as one symmetric matrix, on the free unknowns: no fixed velocities, and one pressure of each field
 * less in every enclosed part. Its row for an unknown holds the equation of the other field at that place.
 */
public final class AssembledSystem {
    private final StokesMatrices stokes;
    private final FlowSpace space;
    private final Csr observation;
    private final Csr divergence;
    private final Csr gradient;
    private final FlowLayout layout;
    private final int fields;
    /** The place in a flow vector of each unknown here, and the reverse, which is -1 for those left out. */
    private final int[] places;

    private final int[] unknowns;

    private final Blocks blocks;

    /** How the unknowns are ordered. */
    public enum Order {
        /** As in a flow vector. */
        BY_NODES,
        /** y, p, z, r̃. */
        BY_FIELDS
    }

    public AssembledSystem(StokesMatrices stokes, Csr observationMass, FlowLayout layout, Order order) {
        this.stokes = stokes;
        this.space = stokes.space();
        this.observation = observationMass;
        this.layout = layout;
        divergence = stokes.divergence().expanded();
        gradient = stokes.gradient().expanded();
        fields = layout.fields();
        BitSet anchors = space.modes().anchors();

        int velocities = layout.velocitySize();
        IntPredicate free =
                k -> k < velocities ? !space.isFixed(k / layout.width()) : !anchors.get((k - velocities) / fields);
        places = (order == Order.BY_FIELDS ? layout.byUnknown().places() : IntStream.range(0, layout.size()))
                .filter(free)
                .toArray();
        unknowns = new int[layout.size()];
        Arrays.fill(unknowns, -1);
        for (int i = 0; i < places.length; i++) {
            unknowns[places[i]] = i;
        }
        int[] nodes = Arrays.stream(places)
                .map(k -> k < velocities ? k / layout.width() : space.nodeAtVertex((k - velocities) / fields))
                .toArray();
        blocks = new Blocks(nodes, stokes.stiffness());
    }

    public int[] places() {
        return places;
    }

    /** The blocks y, p, z and r̃ of a system whose order is {@link Order#BY_FIELDS}. */
    public Layout keptBlocks() {
        List<Block> kept = new ArrayList<>();
        int offset = 0;
        for (Block block : layout.byUnknown().blocks()) {
            int size = (int) IntStream.range(0, block.size())
                    .filter(k -> unknowns[block.place(k)] >= 0)
                    .count();
            kept.add(new Block(block.name(), offset, 1, size));
            offset += size;
        }
        return new Layout(kept);
    }

    /** The unknowns at one node form a block. */
    Blocks blocks() {
        return blocks;
    }

    /** S K S, for a scale at each place of a flow vector. */
    public Csr matrix(Linearization at, double[] scales) {
        Csr whole =
                RowBuilder.build(places.length, places.length, (i, row) -> addEquation(partner(places[i]), at, row));
        Csr matrix = space.slip().isEmpty() ? whole : slipping(whole, at);
        Parallel.ranges(places.length, 2048, (from, to) -> {
            for (int i = from; i < to; i++) {
                for (int k = matrix.starts()[i]; k < matrix.starts()[i + 1]; k++) {
                    matrix.values()[k] *= scales[places[i]] * scales[places[matrix.indices()[k]]];
                }
            }
        });
        return matrix;
    }

    /** Q K Q + (I - Q) A_ii, where Q takes out the parts across slip facets. So those parts of a solution are zero. */
    private Csr slipping(Csr whole, Linearization at) {
        Csr normal = space.slip().projector();
        Csr along = RowBuilder.build(places.length, places.length, (i, row) -> {
            row.add(i, 1);
            if (places[i] < layout.velocitySize()) {
                addRow(-1, normal, places[i] / fields, fields, places[i] % fields, row);
            }
        });
        Csr inner = whole.times(along);
        return RowBuilder.build(places.length, places.length, (i, row) -> {
            for (int k = along.starts()[i]; k < along.starts()[i + 1]; k++) {
                row.addRow(along.values()[k], inner, along.indices()[k]);
            }
            if (places[i] < layout.velocitySize()) {
                int node = places[i] / layout.width();
                addRow(
                        at.velocity().get(node, node),
                        normal,
                        places[i] / fields,
                        fields,
                        partner(places[i]) % fields,
                        row);
            }
        });
    }

    /** S b, from the right side of the equations in a flow vector. */
    public double[] rightSide(double[] b, double[] scales) {
        return Arrays.stream(places).mapToDouble(k -> scales[k] * b[partner(k)]).toArray();
    }

    /** S x as a flow vector, with zeros for what was left out. */
    double[] flow(double[] x, double[] scales) {
        double[] flow = new double[layout.size()];
        for (int i = 0; i < places.length; i++) {
            flow[places[i]] = scales[places[i]] * x[i];
        }
        return flow;
    }

    /** The place of the same unknown of the other field. */
    private int partner(int place) {
        return place + fields - 1 - 2 * (place % fields);
    }

    private void addEquation(int equation, Linearization at, RowSum row) {
        int field = equation % fields;
        int width = layout.width();
        if (equation >= layout.velocitySize()) {
            addRow(1, divergence, (equation - layout.velocitySize()) / fields, fields, field, row);
            return;
        }
        if (field == FlowSpace.ADJOINT) {
            addRow(-1, observation, equation / width, width, equation % width - 1, row);
        }
        addRow(1, at.velocity(), equation / width, width, equation % width, row);
        for (Coupling.Factors coupling : at.couplings()) {
            Csr left = coupling.left();
            Csr right = coupling.right();
            if (right == null) {
                addRow(1, left, equation, 1, 0, row);
            }
            for (int k = left.starts()[equation]; right != null && k < left.starts()[equation + 1]; k++) {
                addRow(left.values()[k], right, left.indices()[k], 1, 0, row);
            }
        }
        addRow(1, gradient, equation / fields, fields, layout.velocitySize() + field, row);
    }

    /** Adds a row of a block whose column j stands for the place stride j + shift. */
    private void addRow(double factor, Csr block, int index, int stride, int shift, RowSum row) {
        for (int k = block.starts()[index]; k < block.starts()[index + 1]; k++) {
            int unknown = unknowns[stride * block.indices()[k] + shift];
            if (unknown >= 0) {
                row.add(unknown, factor * block.values()[k]);
            }
        }
    }

    /** Scales that take the units out: the weights' roots, with the fields balanced so that M is no larger than A. */
    double[] scales(double[] weights) {
        double balance = Math.sqrt(stokes.wallDrag());
        double[] scales = new double[weights.length];
        Arrays.setAll(scales, k -> Math.sqrt(weights[k]) * (k % fields == FlowSpace.STATE ? balance : 1 / balance));
        return scales;
    }
}
