package brinkopt.fem;

import brinkopt.linalg.Layout;
import brinkopt.linalg.Vector;
import brinkopt.runtime.Memory;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Where the unknowns of the state, or of the state and the adjoint, stand in a vector. They are interleaved, so that
 * one pass over a scalar matrix serves all components of all fields: component c of field f at a node stands at
 * (node d + c) fields + f. The pressures follow, at velocitySize + vertex fields + f.
 */
public record FlowLayout(int fields, int dimension, int nodes, int vertices) {
    private static final List<String> FIELDS = List.of("state", "adjoint");
    private static final List<String> VELOCITIES = List.of("velocity", "adjoint_velocity");
    private static final List<String> PRESSURES = List.of("pressure", "minus_adjoint_pressure");

    public FlowLayout stateAlone() {
        return new FlowLayout(1, dimension, nodes, vertices);
    }

    /** That of a flow which is as this says, or is its state alone. */
    public FlowLayout of(Vector flow) {
        return flow.size() == size() ? this : stateAlone();
    }

    /** The unknowns at a node. */
    public int width() {
        return fields * dimension;
    }

    public int velocitySize() {
        return nodes * width();
    }

    public int size() {
        return velocitySize() + fields * vertices;
    }

    public Vector velocities(Vector x) {
        return x.slice(0, velocitySize());
    }

    public Vector pressures(Vector x) {
        return x.slice(velocitySize(), fields * vertices);
    }

    /** A block for each field, with its velocity and its pressure. */
    public Layout byField() {
        return byField(1);
    }

    /** The same for so many such vectors in a row. */
    public Layout byField(int copies) {
        return Layout.interleaved(0, Memory.arrayLength((long) copies * size()) / fields, FIELDS.subList(0, fields));
    }

    /** A block for each field's velocity. */
    public Layout byVelocity() {
        return Layout.interleaved(0, nodes * dimension, VELOCITIES.subList(0, fields));
    }

    /** The blocks y, p, z and -r. */
    public Layout byUnknown() {
        Layout pressures = Layout.interleaved(velocitySize(), vertices, PRESSURES.subList(0, fields));
        return new Layout(IntStream.range(0, fields)
                .boxed()
                .flatMap(field -> Stream.of(byVelocity().block(field), pressures.block(field)))
                .toList());
    }
}
