package brinkopt.fem;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import brinkopt.Meshes;
import brinkopt.Problems;
import brinkopt.mesh.Bisection;
import brinkopt.mesh.Refined;
import brinkopt.mesh.Shape;
import brinkopt.mesh.Simplex;
import brinkopt.mesh.Subdivision;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class TransferTest {
    @Property(tries = 12, seed = "5")
    void refinementKeepsFunctionsThatBothSpacesHold(@ForAll Shape shape, @ForAll Element element, @ForAll long seed) {
        Discretization choice = new Discretization(Scheme.FULLY_DISCRETE, element, 4, true);
        FlowSpace coarse = new FlowSpace(Meshes.jittered(shape, 2, seed), choice, Sides.closed());
        Refined refined = Bisection.refine(coarse.mesh(), BitSet.valueOf(new long[] {0b1011_0001}));
        FlowSpace fine = new FlowSpace(refined.mesh(), choice, Sides.closed());
        double[] x = Problems.random(new Random(seed), coarse.size());
        for (int cell = 0; element == Element.MINI && cell < coarse.mesh().cellCount(); cell++) {
            int bubble = coarse.node(cell, coarse.dimension() + 1);
            Arrays.fill(x, bubble * coarse.width(), (bubble + 1) * coarse.width(), 0);
        }
        CellFlow child = new CellFlow(fine, Slice.of(Transfer.flow(coarse, x, fine, refined.parents())));
        CellFlow parent = new CellFlow(coarse, Slice.of(x));
        double[] here = fine.basis().rule().point(1);
        double[] there = here.clone();
        for (int cell = 0; cell < fine.mesh().cellCount(); cell++) {
            Simplex simplex = child.moveTo(cell).simplex();
            double[] point = IntStream.range(0, fine.dimension())
                    .mapToDouble(axis -> simplex.position(here, axis))
                    .toArray();
            parent.moveTo(refined.parents()[cell]).simplex().locate(point, there);
            assertEquals(parent.velocityAt(there, 3), child.velocityAt(here, 3), 1e-12);
            assertEquals(parent.pressureAt(there, 1), child.pressureAt(here, 1), 1e-12);
        }
    }

    @Property(tries = 12, seed = "6")
    void theLinearEmbeddingKeepsAnyPressure(@ForAll Shape shape, @ForAll boolean uniform, @ForAll long seed) {
        Discretization choice = new Discretization(Scheme.FULLY_DISCRETE, Element.MINI, 4, true);
        FlowSpace coarse = new FlowSpace(Meshes.jittered(shape, 3, seed), choice, Sides.closed());
        Refined refined = uniform
                ? Subdivision.uniform(coarse.mesh())
                : Bisection.refine(
                        coarse.mesh(), BitSet.valueOf(new long[] {seed | 1, 0}).get(0, 36));
        FlowSpace fine = new FlowSpace(refined.mesh(), choice, Sides.closed());
        double[] x = Problems.random(new Random(seed), coarse.size());
        double[] y = Transfer.flow(coarse, x, fine, refined.parents());
        Csr embedding = Transfer.linear(coarse.mesh(), fine.mesh(), refined.parents());
        assertArrayEquals(pressures(fine, y, true), embedding.times(pressures(coarse, x, true)), 1e-12);

        IntStream.range(0, coarse.mesh().vertexCount())
                .filter(vertex -> coarse.isFixed(coarse.nodeAtVertex(vertex)))
                .forEach(vertex -> x[coarse.pressureIndex(vertex, 0)] = 0);
        assertArrayEquals(
                pressures(fine, Transfer.flow(coarse, x, fine, refined.parents()), false),
                Transfer.betweenFreeVertices(fine, embedding, coarse).times(pressures(coarse, x, false)),
                1e-12);
    }

    private static double[] pressures(FlowSpace space, double[] x, boolean fixedToo) {
        return IntStream.range(0, space.mesh().vertexCount())
                .filter(vertex -> fixedToo || !space.isFixed(space.nodeAtVertex(vertex)))
                .mapToDouble(vertex -> x[space.pressureIndex(vertex, 0)])
                .toArray();
    }
}
