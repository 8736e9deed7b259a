package brinkopt.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Vector;
import brinkopt.model.discrete.DiscreteProblem;
import brinkopt.sparse.Csr;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** At a million unknowns, the launches of the fine level must fill a card. */
class ThreadCountTest {
    private static final int UNKNOWNS = 1_000_000;
    private static final int ENOUGH = 100_000;

    @BeforeEach
    void load() {
        StandIns.loadStandInsOnly();
    }

    /** A row's threads depend only on the mean length of the rows, so they are scaled by the vertices' share. */
    @ParameterizedTest
    @CsvSource({"l-shape, 16, 20", "cube, 12, 56"})
    void theProductsHaveEnough(String name, int cells, int unknownsAVertex) {
        DiscreteProblem problem = Problems.assemble(Problems.config(name, "mesh.cells=" + cells));
        FlowSpace space = problem.space();
        StokesMatrices stokes = problem.stokes();
        double scale = (double) UNKNOWNS / unknownsAVertex / space.mesh().vertexCount();
        try (Backend card = CudaBackend.open(0)) {
            for (Csr a : new Csr[] {
                stokes.stiffness(),
                stokes.divergence().expanded(),
                stokes.gradient().expanded(),
                stokes.pressureMass()
            }) {
                int width = a == stokes.stiffness() ? space.width() : 2;
                card.matrix(a, width).apply(card.vector(a.columns() * width), card.vector(a.rows() * width));
                double threads = scale * StandIns.get("threads:multiply");
                assertTrue(threads >= ENOUGH, a.rows() + " rows: " + threads);
            }
        }
    }

    @Test
    void theInnerProductsHaveEnough() {
        try (Backend card = CudaBackend.open(0)) {
            // A tenth of the unknowns are the control's, and one field has half of the rest.
            Vector flow = card.vector(UNKNOWNS / 10 * 9);
            card.dot(new Block("field", 0, 2, flow.size() / 2), flow, flow);
            assertTrue(StandIns.get("threads:partialDots") >= ENOUGH);
        }
    }
}
