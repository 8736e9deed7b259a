package brinkopt.fem.kernels;

import brinkopt.fem.Coupling;
import brinkopt.fem.DragAssembler;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.linalg.cpu.HostVector;
import brinkopt.mesh.Simplex;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** The set-up on the host. */
final class CpuSetUpKernels implements SetUpKernels {
    /** A smaller cosine is taken for rounding noise. */
    static final double RIGHT_ANGLE = 1e-10;

    private final StokesMatrices stokes;
    private final FlowSpace space;
    private final int d;
    private final DragAssembler assembler;
    private final double[] free;

    CpuSetUpKernels(StokesMatrices stokes) {
        this.stokes = stokes;
        space = stokes.space();
        d = space.dimension();
        assembler = new DragAssembler(stokes);
        free = space.free();
    }

    @Override
    public void addMass(Vector control, Vector values) {
        assembler.addMass(control.read(), HostVector.whole(values));
    }

    /** At quadrature points W is cheaper to assemble once than to apply again and again. */
    @Override
    public Coupling coupling(Vector flow, Vector sensitivity, VectorPool.Lease memory) {
        if (space.isFullyDiscrete()) {
            RankOneCoupling rankOne = new RankOneCoupling(space, free, HostVector.of(flow), sensitivity.read(), memory);
            return new Coupling(rankOne::add, () -> assembler.coupling(flow.read(), sensitivity.read()));
        }
        Coupling.Factors blocks = assembler.coupling(flow.read(), sensitivity.read());
        return Coupling.of(new CpuBackend(), blocks.left());
    }

    @Override
    public void cellMeans(Vector control, Vector means) {
        double[] u = control.read();
        double[] out = HostVector.whole(means);
        space.cells().each(() -> cell -> out[cell] = space.cellMean(u, cell));
    }

    /** Of one component of the first field, in a vector with this many unknowns at a node. */
    private double meanVelocity(double[] x, int width, int cell, int component) {
        double[] means = space.reference().means();
        double sum = 0;
        for (int i = 0, slot = component * width / d; i < means.length; i++) {
            sum += means[i] * x[space.node(cell, i) * width + slot];
        }
        return sum;
    }

    @Override
    public void response(Vector flow, Vector drags, @Nullable Vector directions) {
        double[] x = flow.read();
        double[] g = HostVector.whole(drags);
        double[] e = directions == null ? null : HostVector.whole(directions);
        space.cells().each(() -> {
            double[] y = new double[d];
            return cell -> {
                if (e == null && g[cell] == 0) {
                    return;
                }
                for (int axis = 0; axis < d; axis++) {
                    y[axis] = meanVelocity(x, space.width(), cell, axis);
                }
                double speed = Math.sqrt(Kernels.PLAIN.dot(y, 0, y, 0, d));
                g[cell] = Math.sqrt(g[cell]) * speed;
                for (int axis = 0; e != null && axis < d; axis++) {
                    e[cell * d + axis] = speed > 0 ? y[axis] / speed : y[axis];
                }
            };
        });
    }

    @Override
    public void shift(Response response, @Nullable Vector m, Vector rows) {
        int width = 1 + d * d;
        double[] out = HostVector.whole(rows);
        double[] drags = response.drags().read();
        double[] e = response.directions().read();
        double[] shares = space.reference().shares();
        Arrays.fill(out, 0);
        for (int node = 0; m != null && node < m.size(); node++) {
            out[node * width] = HostVector.whole(m)[node];
        }
        space.cells().scatter(() -> {
            double[] tensor = new double[d * d];
            return cell -> {
                for (int a = 0; a < d; a++) {
                    for (int b = 0; b < d; b++) {
                        tensor[a * d + b] = (1 - Response.ACROSS) * e[cell * d + a] * e[cell * d + b]
                                + (a == b ? Response.ACROSS : 0);
                    }
                }
                for (int i = 0; i < shares.length; i++) {
                    Kernels.PLAIN.axpy(
                            drags[cell] * shares[i] * space.volume(cell),
                            tensor,
                            0,
                            out,
                            space.node(cell, i) * width + 1,
                            d * d);
                }
            };
        });
    }

    @Override
    public void addSpeeds(Vector velocity, int axis, Permeability permeability) {
        double[] x = HostVector.whole(velocity);
        int width = velocity.size() / space.nodeCount();
        double[] speeds = HostVector.whole(permeability.speeds());
        double[] e = permeability.response() == null
                ? null
                : permeability.response().directions().read();
        space.cells().each(() -> cell -> {
            double along = 0;
            for (int c = 0; e != null && c < d; c++) {
                along += e[cell * d + axis] * e[cell * d + c] * meanVelocity(x, width, cell, c);
            }
            speeds[2 * cell] = along + (axis == 0 ? 0 : speeds[2 * cell]);
            speeds[2 * cell + 1] = meanVelocity(x, width, cell, axis) + (axis == 0 ? 0 : speeds[2 * cell + 1]);
        });
    }

    @Override
    public void laplacian(Permeability permeability, Vector values) {
        double[] out = HostVector.whole(values);
        Arrays.fill(out, 0);
        space.cells().scatter(() -> new CellLaplacian(permeability, out));
    }

    /** One thread's part of the Laplacian. */
    private final class CellLaplacian implements IntConsumer {
        private final Simplex simplex = new Simplex(space.mesh());
        private final int size = d + 1;
        private final double[] local = new double[size * size];

        /** e·∇λ for each corner. */
        private final double[] slopes = new double[size];

        private final double[] speeds;
        private final double[] drag;
        private final @Nullable Response response;
        private final double[] values;
        private double along;
        private double across;

        CellLaplacian(Permeability permeability, double[] values) {
            speeds = permeability.speeds().read();
            drag = permeability.drag().read();
            response = permeability.response();
            this.values = values;
        }

        private void moveTo(int cell) {
            simplex.moveTo(cell);
            if (response == null) {
                across = Math.max(speeds[2 * cell + 1], 1 / drag[cell]);
                return;
            }
            double g = HostVector.whole(response.drags())[cell];
            along = Math.max(speeds[2 * cell], 1 / (drag[cell] + g));
            across = Math.max(
                    (speeds[2 * cell + 1] - speeds[2 * cell]) / (d - 1), 1 / (drag[cell] + Response.ACROSS * g));
            double[] e = HostVector.whole(response.directions());
            for (int k = 0; k < size; k++) {
                slopes[k] = 0;
                for (int axis = 0; axis < d; axis++) {
                    slopes[k] += e[cell * d + axis] * simplex.gradient(k, axis);
                }
            }
        }

        /** ∇λa·κ ∇λb. */
        private double metric(int a, int b) {
            return across * simplex.metric(a, b) + (along - across) * slopes[a] * slopes[b];
        }

        /**
         * Edges opposite a right angle get an exact zero, so that they do not fill the coarse levels. Rows sum to zero.
         */
        @Override
        public void accept(int cell) {
            moveTo(cell);
            Arrays.fill(local, 0);
            for (int[] edge : Simplex.edges(d)) {
                int a = edge[0];
                int b = edge[1];
                double entry = metric(a, b);
                if (Math.abs(entry) >= RIGHT_ANGLE * across * simplex.metric(0, 0)) {
                    local[a * size + b] = entry;
                    local[b * size + a] = entry;
                    local[a * size + a] -= entry;
                    local[b * size + b] -= entry;
                }
            }
            for (int facet = 0; facet < size; facet++) {
                for (int k = 0; space.facets().isOutflow(cell, facet) && k < size; k++) {
                    local[k * size + k] += k == facet ? 0 : size * metric(facet, facet);
                }
            }
            stokes.pressurePattern().add(cell, space.volume(cell), local, values);
        }
    }
}
