package brinkopt.mesh;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LocatorTest {
    /** Steps of all lengths, also across the L-shape's missing quarter. The search without neighbours cannot walk. */
    @ParameterizedTest
    @CsvSource({"l-shape, 6", "cube, 5"})
    void aWalkEndsInTheCellThatTheTreeFinds(String name, int cells) {
        Mesh mesh = Problems.config(name, "mesh.cells=" + cells).problem().mesh();
        Locator.Search walk = new Locator(mesh).new Search();
        Locator.Search tree = new Locator(mesh.dimension(), mesh.coordinates(), mesh.corners()).new Search();
        Random random = new Random(1);
        double[] point = new double[mesh.dimension()];
        int inside = 0;
        for (int k = 0; k < 4000; k++) {
            double length = Math.pow(10, random.nextDouble(-2, 0));
            Arrays.setAll(point, axis -> Math.IEEEremainder(point[axis] + length * random.nextGaussian(), 2.2));
            int cell = tree.find(point);
            assertEquals(cell, walk.find(point));
            if (cell >= 0) {
                inside++;
                assertArrayEquals(tree.barycentric(), walk.barycentric());
            }
        }
        assertTrue(inside > 200, inside + " points inside");
    }
}
