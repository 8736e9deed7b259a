package brinkopt.mesh;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Meshes;
import brinkopt.Problems;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class CollapseTest {
    @Property(tries = 12, seed = "4")
    void theCoarserMeshFillsTheSameDomainWithTheSameSides(@ForAll Shape shape, @ForAll long seed) {
        Mesh mesh = Meshes.jittered(shape, 8, seed);
        Mesh coarse = Collapse.of(mesh).orElseThrow();
        assertTrue(coarse.cellCount() < 0.4 * mesh.cellCount(), coarse.cellCount() + " of " + mesh.cellCount());
        assertEquals(mesh.measure(), coarse.measure(), 1e-12);
        assertEquals(mesh.boundaryLabels(), coarse.boundaryLabels());
        Problems.assertClose(areas(mesh), areas(coarse), 1e-12);
        assertTrue(Meshes.worstShape(coarse) > 0.1 * Meshes.worstShape(mesh));
    }

    private static double[] areas(Mesh mesh) {
        double[] areas = new double[mesh.groups().numbersOfLabel().size()];
        int size = mesh.dimension() + 1;
        for (int facet : mesh.boundaryFacets()) {
            areas[mesh.facetLabels()[facet]] +=
                    new Simplex(mesh).moveTo(facet / size).facetMeasure(facet % size);
        }
        return areas;
    }

    @Test
    void aCurvedDomainKeepsNearlyItsVolume() {
        Mesh square = Shape.SQUARE.mesh(16);
        double[] bent = square.coordinates().clone();
        for (int k = 0; k < bent.length; k += 2) {
            double radius = 1 + bent[k + 1];
            bent[k + 1] = radius * Math.sin(2 * bent[k]);
            bent[k] = radius * Math.cos(2 * bent[k]);
        }
        Mesh ring = new Mesh(2, bent, square.corners(), square.cellLabels(), square.facetLabels(), square.groups());
        Mesh coarse = Collapse.of(ring).orElseThrow();
        assertTrue(coarse.boundaryFacets().length < 0.7 * ring.boundaryFacets().length);
        assertEquals(ring.measure(), coarse.measure(), 0.05);
    }
}
