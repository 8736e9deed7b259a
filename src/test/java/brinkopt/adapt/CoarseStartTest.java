package brinkopt.adapt;

import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.optimize.Effort;
import brinkopt.optimize.Guess;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CoarseStartTest {
    @Test
    void aFastFlowStartsOnACoarserMeshAndKeepsItsFactors(@TempDir Path folder) throws IOException {
        Run.on("simulate", "configs/cavity.toml", "mesh.cells=36", "--control", "0", "--out", folder)
                .succeeded();
        JsonNode summary = Run.summary(folder);
        assertTrue(summary.get("host_factorizations").asInt()
                < summary.at("/last_step/newton_iterations").asInt());
        Study study = Problems.simulation("cavity", "mesh.cells=36", "0");

        Effort effort = new Effort(standing -> {});
        Guess guess = CoarseStart.of(study, Stage.first(study).space(), new CpuBackend(), effort);
        assertTrue(guess != null && summary.at("/last_step/newton_iterations").asInt() <= effort.newtonSteps() + 6);
    }

    @Test
    void aSlowFlowDoesNot() {
        Study study = Problems.simulation("cavity", "mesh.cells=36 flow.density=0.05", "0");
        assertNull(CoarseStart.of(study, Stage.first(study).space(), new CpuBackend(), new Effort(standing -> {})));
    }
}
