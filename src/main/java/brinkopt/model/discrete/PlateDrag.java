package brinkopt.model.discrete;

import brinkopt.linalg.Alternating;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Vector;

/** The term 12 ν/depth² y, by which the plates above and below brake a shallow flow. */
final class PlateDrag implements Term {
    private final Stokes stokes;
    private final Vector drag;

    PlateDrag(Stokes stokes) {
        this.stokes = stokes;
        double value = stokes.matrices.plateDrag();
        drag = Alternating.vector(stokes.backend, value, value, stokes.space.controlSize(), Precision.DOUBLE);
    }

    @Override
    public Linearization at(Iterate iterate) {
        return new Linearization() {
            @Override
            public void addScalarMatrix(Vector values) {
                stokes.setUp.addMass(drag, values);
            }

            @Override
            public void addShare(Shares shares) {
                shares.drag(drag);
            }
        };
    }
}
