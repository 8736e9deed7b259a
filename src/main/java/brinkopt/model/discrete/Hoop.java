package brinkopt.model.discrete;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.sparse.Csr;
import java.util.List;

/** The viscous term ν y_r / r² of an axisymmetric flow, by which a ring resists being widened. */
final class Hoop implements Term {
    private final Stokes stokes;
    private final Csr entries;
    private final Matrix alone;
    private final Matrix both;

    Hoop(Stokes stokes) {
        this.stokes = stokes;
        entries = stokes.matrices.hoop(node -> !stokes.space.isFixed(node));
        alone = stokes.backend.matrix(entries, 1);
        both = alone.withWidth(2);
    }

    private void add(double factor, FlowLayout layout, Vector x, Vector y) {
        Vector rows = layout.velocities(y);
        stokes.backend.multiply(layout.fields() == 1 ? alone : both, factor, layout.velocities(x), rows, rows);
    }

    @Override
    public Linearization at(Iterate iterate) {
        return new Linearization() {
            @Override
            public void addResidual(Vector residual) {
                add(-1, stokes.space.layout(), iterate.flow(), residual);
            }

            @Override
            public List<Coupling> couplings(FlowLayout layout) {
                return List.of(new Coupling(
                        (x, y) -> add(1, layout, x, y),
                        () -> new Coupling.Factors(entries.interleaved(layout.fields()))));
            }

            /** The cell kernels have all of the viscous term. */
            @Override
            public void addShare(Shares shares) {}
        };
    }
}
