package brinkopt.model.discrete;

import brinkopt.fem.Coupling;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Brinkman's term u y, through which the control acts on the flow. All of it is a scalar matrix. Its force is y·z. */
record Drag(Stokes stokes, Parameter control) implements Term {
    @Override
    public Linearization at(Iterate iterate) {
        return new At(stokes, control, iterate.flow(), iterate.value(control), iterate.memory());
    }

    private record At(Stokes stokes, Parameter control, Vector flow, Vector u, VectorPool.Lease memory)
            implements Linearization, Dependence {
        @Override
        public void addScalarMatrix(Vector values) {
            addScalarMatrix(u, values);
        }

        @Override
        public void addScalarMatrix(Vector change, Vector values) {
            stokes.setUp.addMass(change, values);
        }

        @Override
        public Map<Parameter, Dependence> dependences() {
            return Map.of(control, this);
        }

        @Override
        public void addShare(Shares shares) {
            shares.drag(u);
        }

        @Override
        public void force(Vector force) {
            stokes.cells.products(flow, force);
        }

        @Override
        public void forceChange(Vector step, Vector change) {
            stokes.cells.productChanges(flow, step, change);
        }

        @Override
        public void subtract(Vector change, Vector residual) {
            stokes.cells.subtractDrag(flow, change, residual);
        }

        @Override
        public Coupling coupling(Vector sensitivity) {
            return stokes.setUp.coupling(flow, sensitivity, memory);
        }

        @Override
        public boolean response(Vector sensitivity, Vector drags, @Nullable Vector directions) {
            stokes.setUp.cellMeans(sensitivity, drags);
            stokes.setUp.response(flow, drags, directions);
            return true;
        }
    }
}
