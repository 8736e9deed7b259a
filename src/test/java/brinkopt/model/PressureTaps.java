package brinkopt.model;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Block;
import brinkopt.linalg.Vector;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Linearization;
import brinkopt.model.discrete.Objective;
import brinkopt.model.discrete.Stokes;
import brinkopt.sparse.RowBuilder;
import java.util.List;

/** An objective that the product does not have: (w/2) Σ (p - datum)² over the vertices. Its data are a flow's. */
public record PressureTaps(Stokes stokes, double weight, double[] truth) implements Objective {
    @Override
    public Linearization at(Iterate iterate) {
        FlowSpace space = stokes.space;
        Block state = space.layout().byUnknown().block(1);
        Block adjoint = space.layout().byUnknown().block(3);
        Vector errors = iterate.memory().copyOf(truth);
        stokes.backend.add(1, iterate.flow(), -1, errors, errors);
        return new Linearization() {
            @Override
            public double value() {
                return weight * stokes.backend.dot(state, errors, errors) / 2;
            }

            @Override
            public void addResidual(Vector residual) {
                stokes.backend.addBlock(weight, state, errors, 1, adjoint, residual);
            }

            @Override
            public List<Coupling> couplings(FlowLayout layout) {
                return List.of(new Coupling(
                        (x, y) -> stokes.backend.addBlock(-weight, state, x, 1, adjoint, y),
                        () -> new Coupling.Factors(RowBuilder.build(space.size(), space.size(), (i, row) -> {
                            if (i >= space.velocitySize() && i % 2 == FlowSpace.ADJOINT) {
                                row.add(i - 1, -weight);
                            }
                        }))));
            }
        };
    }
}
