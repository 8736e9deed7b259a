package brinkopt.model.statement;

/**
 * What data can resolve.
 *
 * @param spacing h, the side of a cube with one row's volume
 * @param drag u*, about the least inverse permeability that shows over that length
 */
public record Resolution(double spacing, double drag) {
    /** With u* = 0.1 ν/h², a flow enters a body about three rows deep. */
    private static final double LEAST_DRAG = 0.1;

    /** At this many u* a flow enters a body by a fourteenth of a row, and no data can tell it from a tighter one. */
    private static final double SOLID = 2000;

    public static Resolution of(double spacing, double viscosity, double plateDrag) {
        return new Resolution(spacing, LEAST_DRAG * (viscosity / (spacing * spacing) + plateDrag));
    }

    /** The largest control that the total variation allows above a lower bound. */
    public double solid(double lower) {
        return SOLID * (drag + lower);
    }

    /** s = log(1 + u/u*): the flow tells a solid from a porous body, but hardly one solid from a tighter one. */
    public Mapping solidity() {
        return new Mapping(drag);
    }
}
