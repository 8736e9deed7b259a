package brinkopt.model;

import brinkopt.linalg.Vector;

/**
 * How a Newton step of the control follows from that of the flow: δu = shift + c (δy·z + y·δz).
 *
 * @param sensitivity c, at each control point
 * @param flow y and z. With a z of zero the step is Gauss and Newton's
 */
public record Elimination(Vector sensitivity, Vector flow) {}
