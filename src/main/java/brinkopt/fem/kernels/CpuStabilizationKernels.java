package brinkopt.fem.kernels;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.cpu.HostVector;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The stabilisation on the host. It keeps the numbers of each point, and no matrix. */
record CpuStabilizationKernels(StokesMatrices stokes, double @Nullable [] force) implements StabilizationKernels {
    @Override
    public void count(double density, Vector flow, Vector counts) {
        double[] out = HostVector.whole(counts);
        stokes.space().cells().each(() -> {
            CellJets jets = new CellJets(stokes);
            double[] coefficients = new double[jets.size()];
            return cell -> {
                jets.moveTo(cell);
                jets.measure();
                jets.gather(cell, HostVector.of(flow), FlowSpace.STATE, 2, coefficients);
                double resolved = StabilizedPoint.resolved(density, stokes.viscosity(), jets.kappa);
                out[cell] = 0;
                for (int q = 0; q < jets.rule.size(); q++) {
                    out[cell] += jets.speed(coefficients, q) > resolved ? 1 : 0;
                }
            };
        });
    }

    @Override
    public At at(double density, Vector flow, Vector means, VectorPool.Lease memory) {
        FlowSpace space = stokes.space();
        long size = (long) space.mesh().corners().length * StabilizedPoint.SIZE;
        Points points = new Points(density, HostVector.whole(memory.vector(Memory.arrayLength(size))));
        double[] control = means.read();
        space.cells().each(() -> {
            Points.Cell worker = points.new Cell();
            return cell -> worker.set(cell, HostVector.of(flow), control[cell]);
        });
        return points;
    }

    private final class Points implements At {
        private final FlowSpace space = stokes.space();
        private final boolean[] active = new boolean[space.mesh().cellCount()];
        private final double density;
        private final double[] numbers;

        Points(double density, double[] numbers) {
            this.density = density;
            this.numbers = numbers;
        }

        @Override
        public void gradient(@Nullable Vector residual, @Nullable Vector forces) {
            each(residual, forces, (worker, cell) -> worker.gradient(cell));
        }

        @Override
        public void derivative(
                @Nullable Vector step,
                @Nullable Vector change,
                double factor,
                @Nullable Vector rows,
                @Nullable Vector forces) {
            int fields = fields(step);
            each(rows, forces, (worker, cell) -> {
                for (int field = 0; step != null && field < fields; field++) {
                    worker.jets.gather(cell, HostVector.of(step), field, fields, worker.coefficients[field]);
                }
                worker.derivative(cell, fields, change == null ? 0 : HostVector.whole(change)[cell], factor);
            });
        }

        private int fields(@Nullable Vector flow) {
            return flow == null ? 2 : space.layout().of(flow).fields();
        }

        /** The work leaves its results in the worker. */
        private void each(@Nullable Vector rows, @Nullable Vector forces, ObjIntConsumer<Cell> work) {
            int fields = fields(rows);
            int points = space.controlsPerCell();
            space.cells().scatter(() -> {
                Cell worker = new Cell();
                return cell -> {
                    if (active[cell]) {
                        worker.jets.moveTo(cell);
                        work.accept(worker, cell);
                        for (int field = 0; rows != null && field < fields; field++) {
                            worker.jets.scatter(cell, worker.sums[field], field, fields, HostVector.of(rows));
                        }
                    }
                    if (forces != null) {
                        Arrays.fill(
                                HostVector.whole(forces),
                                cell * points,
                                (cell + 1) * points,
                                active[cell] ? worker.byControl : 0);
                    }
                };
            });
        }

        /** The right factor has the rows of each cell's matrix, and the left one adds them up. */
        @Override
        public Coupling.Factors entries(FlowLayout layout) {
            int fields = layout.fields();
            CellJets any = new CellJets(stokes);
            int[] used = IntStream.range(0, fields * any.size())
                    .filter(k -> any.place(0, k / fields, 0, 1) >= 0)
                    .toArray();
            int[] cells = IntStream.range(0, active.length)
                    .filter(cell -> active[cell])
                    .toArray();
            int n = used.length;
            int[] starts = IntStream.rangeClosed(0, cells.length * n)
                    .map(row -> Memory.arrayLength((long) row * n))
                    .toArray();
            Csr right = new Csr(
                    cells.length * n,
                    layout.size(),
                    starts,
                    new int[starts[starts.length - 1]],
                    new double[starts[starts.length - 1]]);
            int[] places = new int[right.rows()];
            Parallel.ranges(cells.length, 64, () -> {
                Cell worker = new Cell();
                return (from, to) -> {
                    for (int k = from; k < to; k++) {
                        for (int j = 0; j < n; j++) {
                            places[k * n + j] = any.place(cells[k], used[j] / fields, used[j] % fields, fields);
                        }
                        for (int i = 0; i < n; i++) {
                            System.arraycopy(places, k * n, right.indices(), starts[k * n + i], n);
                        }
                        worker.matrix(cells[k], fields, used, right.values(), starts[k * n]);
                    }
                };
            });
            double[] ones = new double[places.length];
            Arrays.fill(ones, 1);
            Csr gather = new Csr(
                    places.length,
                    layout.size(),
                    IntStream.rangeClosed(0, places.length).toArray(),
                    places,
                    ones);
            return new Coupling.Factors(
                    gather.transpose(place -> place >= layout.velocitySize() || !space.isFixed(place / layout.width())),
                    right);
        }

        /** One thread's part. Its sums are in the rows of each field, as the coefficients are. */
        private final class Cell {
            final CellJets jets = new CellJets(stokes);
            final double[][] coefficients = new double[2][jets.size()];
            final double[][] sums = new double[2][jets.size()];
            double byControl;
            private final StabilizedPoint point = new StabilizedPoint(density, numbers);
            private final double[] state = new double[Jet.SIZE];
            private final double[] adjoint = new double[Jet.SIZE];
            private final int points = jets.rule.size();

            void set(int cell, Slice flow, double control) {
                jets.moveTo(cell);
                jets.measure();
                jets.gather(cell, flow, FlowSpace.STATE, 2, coefficients[0]);
                jets.gather(cell, flow, FlowSpace.ADJOINT, 2, coefficients[1]);
                double resolved = StabilizedPoint.resolved(density, stokes.viscosity(), jets.kappa);
                for (int q = 0, d = space.dimension(); q < points; q++) {
                    point.moveTo(cell * points + q);
                    point.clear();
                    if (jets.speed(coefficients[0], q) > resolved) {
                        active[cell] = true;
                        jets.moveToPoint(q);
                        jets.interpolate(coefficients[0], state);
                        jets.interpolate(coefficients[1], adjoint);
                        if (force != null) {
                            Kernels.PLAIN.axpy(-1, force, (cell * points + q) * d, state, Jet.STOKES, d);
                        }
                        point.set(state, adjoint, control, jets.metric, jets.kappa, resolved);
                    }
                }
            }

            void gradient(int cell) {
                clear();
                for (int q = 0; q < points; q++) {
                    if (point.moveTo(cell * points + q)) {
                        jets.moveToPoint(q);
                        point.gradient();
                        add(cell, q, 2, -1);
                    }
                }
            }

            void derivative(int cell, int fields, double change, double factor) {
                clear();
                if (fields > 1) {
                    jets.measure();
                }
                for (int q = 0; q < points; q++) {
                    if (point.moveTo(cell * points + q)) {
                        jets.moveToPoint(q);
                        derive(fields, change);
                        add(cell, q, fields, factor);
                    }
                }
            }

            /** Row by row into an array of zeros, from the derivatives along each of the used coefficients. */
            void matrix(int cell, int fields, int[] used, double[] out, int at) {
                jets.moveTo(cell);
                jets.measure();
                for (int q = 0; q < points; q++) {
                    if (!point.moveTo(cell * points + q)) {
                        continue;
                    }
                    jets.moveToPoint(q);
                    for (int j = 0; j < used.length; j++) {
                        clear();
                        coefficients[used[j] % fields][used[j] / fields] = 1;
                        derive(fields, 0);
                        coefficients[used[j] % fields][used[j] / fields] = 0;
                        add(cell, q, fields, 1);
                        for (int i = 0, shift = fields - 1; i < used.length; i++) {
                            out[at + i * used.length + j] += sums[used[i] & shift][used[i] >> shift];
                        }
                    }
                }
            }

            private void clear() {
                Arrays.fill(sums[0], 0);
                Arrays.fill(sums[1], 0);
                byControl = 0;
            }

            private void derive(int fields, double change) {
                jets.interpolate(coefficients[0], state);
                point.stateDerivative(state, change);
                if (fields > 1) {
                    jets.interpolate(coefficients[1], adjoint);
                    point.adjointDerivative(state, adjoint, change, jets.metric);
                }
            }

            private void add(int cell, int q, int fields, double factor) {
                double weight = space.means().weight(cell, jets.rule, q);
                jets.test(factor * weight * space.volume(cell), point.byAdjoint, sums[FlowSpace.STATE]);
                if (fields > 1) {
                    jets.test(factor * weight * space.volume(cell), point.byState, sums[FlowSpace.ADJOINT]);
                    byControl += weight * point.byControl;
                }
            }
        }
    }
}
