package brinkopt.fem;

import brinkopt.mesh.Simplex;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;
import java.util.Arrays;

/**
 * A discrete state and adjoint on one cell at a time. Each thread moves its own over the mesh. A slot is 2 c + f, for
 * component c of field f. Methods with an array {@code out} work at the points of the space's rule.
 */
public final class CellFlow {
    private final FlowSpace space;
    private final Tabulation basis;
    private final Slice x;
    private final Simplex simplex;
    private final int nodes;
    private final int width;
    private final int points;
    private final double[] coefficients;
    private final Slice ownSlice;
    private final Csr mass;
    private final Slice moments;
    private int cell;
    private boolean hasGeometry;

    public CellFlow(FlowSpace space, Slice x) {
        this.space = space;
        this.basis = space.basis();
        this.x = x;
        this.simplex = new Simplex(space.mesh());
        this.nodes = space.nodesPerCell();
        this.width = space.width();
        this.points = basis.rule().size();
        this.coefficients = new double[nodes * width];
        ownSlice = Slice.of(coefficients);
        moments = Slice.of(new double[coefficients.length]);
        mass = Csr.dense(nodes, nodes, space.reference().mass().clone());
    }

    public CellFlow moveTo(int next) {
        cell = next;
        hasGeometry = false;
        Kernels.FASTEST.gather(x, space.cellNodes(), cell * nodes, width, coefficients);
        return this;
    }

    public Simplex simplex() {
        if (!hasGeometry) {
            simplex.moveTo(cell);
            hasGeometry = true;
        }
        return simplex;
    }

    /** Scratch rows of the rule's length. */
    public double[][] rows(int count) {
        return new double[count][points];
    }

    /** The means of φi times each slot, at i width + slot. The next call overwrites them. */
    public double[] moments() {
        // In the plane it leaves the reference's values.
        space.means().mass(cell, mass.values());
        Kernels.FASTEST.multiply(mass, 1, ownSlice, null, moments, 0, nodes);
        return moments.data();
    }

    /** The mean of a velocity of the flow with these {@link #moments} times a velocity of this one. */
    public double meanProduct(double[] moments, int first, int second) {
        double sum = 0;
        for (int k = 0; k < coefficients.length; k += 2) {
            sum += moments[k + first] * coefficients[k + second];
        }
        return sum;
    }

    /** out[slot][q] for every slot. */
    public void velocities(double[][] out) {
        for (int slot = 0; slot < width; slot++) {
            Arrays.fill(out[slot], 0);
            for (int i = 0; i < nodes; i++) {
                add(coefficients[i * width + slot], basis.values(i), out[slot]);
            }
        }
    }

    /** At point q, the state of one set of {@link #velocities} times the adjoint of another, or the same. */
    public double product(double[][] states, double[][] adjoints, int q) {
        double sum = states[0][q] * adjoints[1][q] + states[2][q] * adjoints[3][q];
        return width == 4 ? sum : sum + states[4][q] * adjoints[5][q];
    }

    public void addDerivative(double factor, int slot, int axis, double[] out) {
        for (Tabulation.Term term : basis.derivatives) {
            add(
                    factor
                            * coefficients[term.node() * width + slot]
                            * simplex().gradient(term.a(), axis),
                    term.values(),
                    out);
        }
    }

    /** Adds factor (y·∇)y for a slot of the state, and factor ((∇y)ᵀz - (y·∇)z) for one of the adjoint. */
    public void addConvection(double factor, int slot, double[][] velocities, double[] scratch, double[] out) {
        for (int axis = 0; factor != 0 && axis < space.dimension(); axis++) {
            addProduct(slot % 2 == FlowSpace.STATE ? factor : -factor, slot, axis, velocities[2 * axis], scratch, out);
            if (slot % 2 == FlowSpace.ADJOINT) {
                addProduct(factor, 2 * axis, slot / 2, velocities[2 * axis + 1], scratch, out);
            }
        }
    }

    private void addProduct(double factor, int slot, int axis, double[] other, double[] scratch, double[] out) {
        Arrays.fill(scratch, 0);
        addDerivative(factor, slot, axis, scratch);
        Kernels.FASTEST.product(scratch, 0, other, 0, scratch, points);
        add(1, scratch, out);
    }

    /** Adds the mean of g times the derivative of φi along an axis to moments[i d + c]. g is overwritten. */
    public void addGradientMoments(double[] g, int axis, double[] moments, int c) {
        Kernels.FASTEST.product(
                space.means().weighted(cell, g, 0), 0, basis.rule().weights(), 0, g, points);
        for (Tabulation.Term term : basis.derivatives) {
            moments[term.node() * space.dimension() + c] +=
                    simplex().gradient(term.a(), axis) * Kernels.FASTEST.dot(g, 0, term.values(), 0, points);
        }
    }

    /** The coefficients on the cell, node by node. */
    public Slice coefficients() {
        return ownSlice;
    }

    /** That of the vector field, which about an axis has terms in 1/r. */
    public void addLaplacian(double factor, int slot, double[] out) {
        for (Tabulation.Term term : basis.secondDerivatives) {
            double metric = (term.a() == term.b() ? 1 : 2) * simplex().metric(term.a(), term.b());
            add(factor * coefficients[term.node() * width + slot] * metric, term.values(), out);
        }
        if (space.isAxisymmetric()) {
            double[] slope = new double[points];
            addDerivative(1, slot, FlowSpace.RADIAL, slope);
            if (slot / 2 == FlowSpace.RADIAL) {
                addWidening(-1, slot % 2, slope);
            }
            addOverRadius(factor, slope, out);
        }
    }

    /** Adds factor v_r / r for the velocity v of a field, if there is an axis. It is a part of the divergence. */
    public void addWidening(double factor, int field, double[] out) {
        if (space.isAxisymmetric()) {
            double[] radial = new double[points];
            for (int i = 0; i < nodes; i++) {
                add(coefficients[i * width + 2 * FlowSpace.RADIAL + field], basis.values(i), radial);
            }
            addOverRadius(factor, radial, out);
        }
    }

    private void addOverRadius(double factor, double[] values, double[] out) {
        double[] radii = new double[points];
        for (int k = 0; k < 3; k++) {
            add(simplex().coordinate(k, FlowSpace.RADIAL), basis.rule().barycentric()[k], radii);
        }
        for (int q = 0; q < points; q++) {
            out[q] += factor * values[q] / radii[q];
        }
    }

    public void addPressure(double factor, int field, double[] out) {
        for (int k = 0; k <= space.dimension(); k++) {
            add(factor * pressure(k, field), basis.rule().barycentric()[k], out);
        }
    }

    /** Subtracts those of both fields from an array by slot. */
    public void subtractPressureGradients(double[] slots) {
        double[] gradients = simplex().gradients();
        for (int k = 0, at = 0; at < gradients.length; k++) {
            double ofState = pressure(k, FlowSpace.STATE);
            double ofAdjoint = pressure(k, FlowSpace.ADJOINT);
            for (int slot = 0; slot < width; slot += 2, at++) {
                slots[slot] -= ofState * gradients[at];
                slots[slot + 1] -= ofAdjoint * gradients[at];
            }
        }
    }

    public double velocityAt(double[] barycentric, int slot) {
        double sum = 0;
        for (int i = 0; i < nodes; i++) {
            sum += coefficients[i * width + slot] * space.element().value(i, barycentric);
        }
        return sum;
    }

    public double pressureAt(double[] barycentric, int field) {
        double sum = 0;
        for (int k = 0; k < barycentric.length; k++) {
            sum += barycentric[k] * pressure(k, field);
        }
        return sum;
    }

    /** Adds to slots[slot] the derivative of each slot along a direction, at one point. */
    public void addDerivativesAt(double[] barycentric, double[] direction, double[] slots) {
        for (Tabulation.Term term : basis.derivatives) {
            double along = 0;
            for (int axis = 0; axis < direction.length; axis++) {
                along += direction[axis] * simplex().gradient(term.a(), axis);
            }
            along *= space.element().derivative(term.node(), term.a(), barycentric);
            for (int slot = 0; slot < width; slot++) {
                slots[slot] += along * coefficients[term.node() * width + slot];
            }
        }
    }

    private double pressure(int corner, int field) {
        return x.data()[x.offset() + space.pressureIndex(space.mesh().vertex(cell, corner), field)];
    }

    private void add(double factor, double[] values, double[] out) {
        Kernels.FASTEST.axpy(factor, values, 0, out, 0, points);
    }
}
