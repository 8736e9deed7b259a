package brinkopt.fem.kernels;

import brinkopt.fem.CellPattern;
import brinkopt.fem.Coupling;
import brinkopt.fem.DragAssembler;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.cuda.KernelModule;
import brinkopt.linalg.cuda.Struct;
import brinkopt.sparse.Csr;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The kernels of setup.cu. */
final class CudaSetUpKernels implements SetUpKernels {
    private final CudaCellKernels kernels;
    final CudaCells cells;
    private final FlowSpace space;
    private final StokesMatrices stokes;
    final KernelModule module;
    final Struct velocityPattern;
    private final Struct pressurePattern;
    private final Vector basis;
    private final Vector means;
    private final Vector shares;

    /** The change of the control within a product with W. */
    private @Nullable Vector change;

    CudaSetUpKernels(CudaCellKernels kernels, StokesMatrices stokes) {
        this.kernels = kernels;
        this.stokes = stokes;
        cells = kernels.cells;
        space = cells.space;
        module = cells.module("setup.cu", "");
        velocityPattern = ship(stokes.pattern(), cells.atNodes);
        pressurePattern = ship(stokes.pressurePattern(), cells.atVertices);
        basis = cells.card.vector(IntStream.range(0, space.nodesPerCell())
                .mapToObj(space.basis()::values)
                .flatMapToDouble(Arrays::stream)
                .toArray());
        means = cells.card.vector(space.reference().means());
        shares = cells.card.vector(space.reference().shares());
    }

    private Struct ship(CellPattern pattern, CudaCells.Places places) {
        Csr rows = pattern.rows();
        return module.struct("Pattern")
                .count("rows", rows.rows())
                .table("starts", cells.card.table(rows.starts()))
                .table("indices", cells.card.table(rows.indices()))
                .table("placeStarts", places.starts())
                .table("places", places.places());
    }

    @Override
    public void addMass(Vector control, Vector values) {
        module.launch("addMass", values.size(), cells.struct, velocityPattern, basis, control, values);
    }

    /** The card stores no W. It is the drag of the control's change. */
    @Override
    public Coupling coupling(Vector flow, Vector sensitivity, VectorPool.Lease memory) {
        Vector between = change == null ? cells.card.vector(sensitivity.size()) : change;
        change = between;
        return new Coupling(
                (x, y) -> {
                    kernels.productChanges(flow, x, between);
                    cells.card.scaleRows(-1, sensitivity, between, between);
                    kernels.subtractDrag(flow, between, y);
                },
                () -> new DragAssembler(stokes).coupling(flow.read(), sensitivity.read()));
    }

    @Override
    public void cellMeans(Vector control, Vector byCell) {
        module.launch("cellMeans", cells.count, cells.struct, control, byCell);
    }

    @Override
    public void response(Vector flow, Vector drags, @Nullable Vector directions) {
        module.launch(
                "response",
                cells.count,
                cells.struct,
                means,
                flow,
                drags,
                directions == null ? new long[1] : directions);
    }

    @Override
    public void shift(Response response, @Nullable Vector m, Vector rows) {
        Struct of = describe(new Permeability(rows, rows, response));
        module.launch(
                "shift", rows.size(), cells.struct, velocityPattern, of, shares, m == null ? new long[1] : m, rows);
    }

    @Override
    public void addSpeeds(Vector velocity, int axis, Permeability permeability) {
        Response response = permeability.response();
        module.launch(
                "addSpeeds",
                cells.count,
                cells.struct,
                means,
                velocity,
                velocity.size() / space.nodeCount(),
                axis,
                response == null ? new long[1] : response.directions(),
                permeability.speeds());
    }

    @Override
    public void laplacian(Permeability permeability, Vector values) {
        module.launch("laplacian", values.size(), cells.struct, pressurePattern, describe(permeability), values);
    }

    private Struct describe(Permeability permeability) {
        Response response = permeability.response();
        return module.struct("Permeability")
                .number("acrossShare", Response.ACROSS)
                .number("rightAngle", CpuSetUpKernels.RIGHT_ANGLE)
                .vector("speeds", permeability.speeds())
                .vector("drag", permeability.drag())
                .vector("responseDrags", response == null ? null : response.drags())
                .vector("directions", response == null ? null : response.directions());
    }
}
