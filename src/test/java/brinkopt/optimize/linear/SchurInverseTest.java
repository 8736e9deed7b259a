package brinkopt.optimize.linear;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Meshes;
import brinkopt.Problems;
import brinkopt.adapt.Study;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.kernels.Permeability;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.MeshBuilder;
import brinkopt.mesh.Shape;
import brinkopt.model.discrete.Model;
import brinkopt.runtime.HostWork;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.DoubleStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchurInverseTest {
    private final Backend backend = new CpuBackend();

    /** Coarsening shrinks the small part to one point, where a singular Laplacian would leave only rounding noise. */
    @ParameterizedTest
    @CsvSource({"SQUARE, 2, 20", "SQUARE, 3, 40", "SQUARE, 5, 60", "CUBE, 2, 8", "CUBE, 3, 12"})
    void staysPositiveAndBoundedOnTheConstantOfAnEnclosedPart(Shape shape, int few, int many) {
        Mesh mesh = sideBySide(Meshes.jittered(shape, few, 1), shape.mesh(many));
        Study study = shape == Shape.CUBE
                ? Problems.config("l-shape", "mesh.shape=cube flow.force=[0,0,0] target.velocity=[0,0,0]")
                : Problems.config("l-shape", "");
        Model model = Model.on(backend, Problems.assemble(Meshes.on(study, mesh)));
        FlowSpace space = model.space();
        double[] drag = new double[mesh.cellCount()];
        Arrays.fill(drag, 1);
        Workspace shared = new Workspace(
                backend,
                new FlowMatrix(model.experiments().get(0), space.layout()),
                backend.vector(space.size()),
                Precision.DOUBLE,
                HostWork.UNTIMED);
        SchurInverse schur = new SchurInverse(
                backend, shared, new Permeability(backend.vector(2 * drag.length), backend.vector(drag), null), null);
        assertEquals(2, space.modes().count());

        for (int vertex : space.modes().anchors().stream().toArray()) {
            double[] source = new double[2 * mesh.vertexCount()];
            source[2 * vertex] = 1;
            Vector pressure = backend.vector(source.length);
            schur.weighted(0, 1).apply(backend.vector(source), pressure);
            double energy = pressure.toArray()[2 * vertex];
            assertTrue(energy > 0 && energy < 1e6, "a unit source has the energy " + energy);
        }
    }

    private static Mesh sideBySide(Mesh left, Mesh right) {
        int d = left.dimension();
        double[] points = DoubleStream.concat(
                        Arrays.stream(left.coordinates()),
                        Arrays.stream(right.coordinates()).map(x -> x + 2))
                .toArray();
        MeshBuilder builder = new MeshBuilder(d, points);
        int label = builder.label(Set.of());
        for (Mesh part : new Mesh[] {left, right}) {
            int first = part == left ? 0 : left.vertexCount();
            for (int at = 0; at < part.corners().length; at += d + 1) {
                builder.add(
                        Arrays.stream(part.corners(), at, at + d + 1)
                                .map(vertex -> first + vertex)
                                .toArray(),
                        label);
            }
        }
        return builder.build();
    }
}
