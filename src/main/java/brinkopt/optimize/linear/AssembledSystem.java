package brinkopt.optimize.linear;

import static java.util.Objects.requireNonNull;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.Transfer;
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
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The Newton system as one symmetric matrix, on the free unknowns: no fixed velocities, and one pressure of each field
 * less in every enclosed part. Its row for an unknown holds the equation of the other field at that place.
 */
public final class AssembledSystem {
    private final StokesMatrices stokes;
    private final FlowSpace space;
    private final FlowMatrix source;
    private final Csr divergence;
    private final Csr gradient;
    private final FlowLayout layout;
    private final int fields;
    /** The place in a flow vector of each unknown here, and the reverse, which is -1 for those left out. */
    private final int[] places;

    private final int[] unknowns;
    private final Blocks blocks;

    /** I - Q, which gives the parts across slip facets, and the places that have such a part. */
    private final Csr across;

    private final BitSet slipping = new BitSet();

    /** S, with an entry for each place of a flow vector. */
    private final double[] scales;

    /** The unknowns are in the order y, p, z, r̃, or else in that of a flow vector. */
    AssembledSystem(FlowMatrix source, boolean byFields) {
        this.source = source;
        stokes = source.stokes.matrices;
        space = stokes.space();
        layout = source.layout;
        scales = DoubleStream.generate(() -> 1).limit(layout.size()).toArray();
        divergence = stokes.divergence().expanded();
        gradient = stokes.gradient().expanded();
        fields = layout.fields();
        across = space.slip().projector();
        Arrays.stream(across.indices())
                .forEach(component -> slipping.set(component * fields, (component + 1) * fields));
        BitSet anchors = space.modes().anchors();
        int velocities = layout.velocitySize();
        IntPredicate free =
                k -> k < velocities ? !space.isFixed(k / layout.width()) : !anchors.get((k - velocities) / fields);
        IntStream all = byFields ? layout.byUnknown().places() : IntStream.range(0, layout.size());
        places = all.filter(free).toArray();
        unknowns = new int[layout.size()];
        Arrays.fill(unknowns, -1);
        for (int i = 0; i < places.length; i++) {
            unknowns[places[i]] = i;
        }
        int[] nodes = Arrays.stream(places)
                .map(k -> k < velocities ? k / layout.width() : space.nodeAtVertex((k - velocities) / fields))
                .toArray();
        blocks = new Blocks(nodes, stokes.stiffness(), stokes.pressurePattern().rows(), Transfer.ends(space));
    }

    int[] places() {
        return places;
    }

    /** The blocks y, p, z and r̃ of a system in that order. */
    public Layout keptBlocks() {
        List<Block> kept = new ArrayList<>();
        int offset = 0;
        for (Block block : layout.byUnknown().blocks()) {
            IntStream all = IntStream.range(0, block.size()).map(block::place);
            int size = (int) all.filter(place -> unknowns[place] >= 0).count();
            kept.add(new Block(block.name(), offset, 1, size));
            offset += size;
        }
        return new Layout(kept);
    }

    /** The unknowns at one node form a block. */
    Blocks blocks() {
        return blocks;
    }

    /**
     * S K S. With slip K stands for Q K Q + (I - Q) A_ii, so that the parts of a solution across those facets are
     * zero.
     */
    public Csr matrix() {
        Csr a = source.entries(source.velocity);
        Csr m = source.entries(source.mass);
        List<Coupling.Factors> couplings =
                source.couplings.stream().map(each -> each.factors().get()).toList();
        Csr matrix = RowBuilder.build(places.length, places.length, (i, row) -> {
            int equation = partner(places[i]);
            addEquation(1, equation, a, m, couplings, row);
            int component = equation / fields;
            for (int k = firstAcross(equation), end = k < 0 ? k : across.starts()[component + 1]; k < end; k++) {
                int other = across.indices()[k] * fields + equation % fields;
                int node = equation / layout.width();
                addEquation(-across.values()[k], other, a, m, couplings, row);
                row.add(unknowns[other], across.values()[k] * a.get(node, node));
            }
        });
        Parallel.ranges(places.length, 2048, (from, to) -> {
            for (int i = from; i < to; i++) {
                for (int k = matrix.starts()[i]; k < matrix.starts()[i + 1]; k++) {
                    matrix.values()[k] *= scales[places[i]] * scales[places[matrix.indices()[k]]];
                }
            }
        });
        return matrix;
    }

    /** Where the row of I - Q for a place starts, or -1 if it has none. */
    private int firstAcross(int place) {
        return slipping.get(place) ? across.starts()[place / fields] : -1;
    }

    /** S b, from the right side of the equations in a flow vector. */
    public double[] rightSide(double[] b) {
        return Arrays.stream(places).mapToDouble(k -> scales[k] * b[partner(k)]).toArray();
    }

    /** S x as a flow vector, with zeros for what was left out. */
    double[] flow(double[] x) {
        double[] flow = new double[layout.size()];
        for (int i = 0; i < places.length; i++) {
            flow[places[i]] = scales[places[i]] * x[i];
        }
        return flow;
    }

    /** The reverse for S = 1, where the pressures that are left out have been shifted to zero. */
    public double[] unknowns(double[] flow) {
        double[] levels = new double[fields * space.modes().parts()];
        int first = layout.velocitySize();
        IntUnaryOperator level = k -> fields * space.modes().part((k - first) / fields) + k % fields;
        IntStream.range(first, flow.length)
                .filter(k -> unknowns[k] < 0)
                .forEach(k -> levels[level.applyAsInt(k)] = flow[k]);
        return Arrays.stream(places)
                .mapToDouble(k -> flow[k] - (k < first ? 0 : levels[level.applyAsInt(k)]))
                .toArray();
    }

    /** The place of the same unknown of the other field. */
    private int partner(int place) {
        return place + fields - 1 - 2 * (place % fields);
    }

    private void addEquation(double factor, int equation, Csr a, Csr m, List<Coupling.Factors> couplings, RowSum row) {
        int field = equation % fields;
        int width = layout.width();
        if (equation >= layout.velocitySize()) {
            addRow(factor, divergence, (equation - layout.velocitySize()) / fields, fields, field, row);
        } else {
            if (field == FlowSpace.ADJOINT) {
                addRow(-factor, m, equation / width, width, equation % width - 1, row);
            }
            addRow(factor, a, equation / width, width, equation % width, row);
            addRow(factor, gradient, equation / fields, fields, layout.velocitySize() + field, row);
        }
        for (Coupling.Factors coupling : couplings) {
            Csr left = coupling.left();
            if (equation < left.rows() && coupling.right() == null) {
                addRow(factor, left, equation, 1, 0, row);
            } else if (equation < left.rows()) {
                for (int k = left.starts()[equation]; k < left.starts()[equation + 1]; k++) {
                    addRow(factor * left.values()[k], requireNonNull(coupling.right()), left.indices()[k], 1, 0, row);
                }
            }
        }
    }

    /** Adds a row of a block whose column j stands for the place stride j + shift. */
    private void addRow(double factor, Csr block, int index, int stride, int shift, RowSum row) {
        for (int k = block.starts()[index]; k < block.starts()[index + 1]; k++) {
            int place = stride * block.indices()[k] + shift;
            double value = factor * block.values()[k];
            if (unknowns[place] >= 0) {
                row.add(unknowns[place], value);
            }
            for (int j = firstAcross(place), end = j < 0 ? j : across.starts()[place / fields + 1]; j < end; j++) {
                row.add(unknowns[across.indices()[j] * fields + place % fields], -value * across.values()[j]);
            }
        }
    }

    /** Scales that take the units out: the weights' roots, with the fields balanced so that M is no larger than A. */
    void scaleBy(double[] weights) {
        double balance = Math.sqrt(stokes.wallDrag());
        Arrays.setAll(scales, k -> Math.sqrt(weights[k]) * (k % fields == FlowSpace.STATE ? balance : 1 / balance));
        space.halos().update(layout, scales);
    }
}
