package brinkopt.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.adapt.Study;
import brinkopt.cli.KernelComparison;
import brinkopt.linalg.Backend;
import brinkopt.linalg.DeviceFailure;
import brinkopt.linalg.LinearCase;
import brinkopt.linalg.Vector;
import brinkopt.optimize.linear.Method;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The kernels under the stand-ins' trace of loads and stores, and the trace on kernels whose answer is known. */
class TraceTest {
    private static final KernelSource PLANTED = new KernelSource(List.of("galerkin.cu"), List.of(), """
            extern "C" __global__ void strided(int count, int stride, const double* x, double* y) {
              y[threadIdx.x] = 3 * x[threadIdx.x * stride] + 1;
            }
            extern "C" __global__ void exchange(int count, int partner, int barrier, double* y) {
              __shared__ double room[256];
              room[threadIdx.x] = threadIdx.x;
              if (barrier == 1) __syncwarp();
              if (barrier == 2) __syncthreads();
              y[threadIdx.x] = room[threadIdx.x ^ partner];
            }
            """);

    /** The share of its sectors that a kernel of the Krylov loop should use. */
    private static final double AIM = 0.7;

    private CudaBackend card;

    @BeforeEach
    void open() {
        StandIns.loadStandInsOnly();
        StandIns.set("trace", 1);
        StandIns.set("races", 0);
        card = (CudaBackend) CudaBackend.open(0);
    }

    @AfterEach
    void close() {
        StandIns.reset();
        if (card != null) {
            card.close();
        }
    }

    /** 64 sectors are written whole. Those that are read are used whole, by a quarter, or by all threads alike. */
    @ParameterizedTest
    @CsvSource({"1, 128, 4096, 4096, 128", "4, 320, 4096, 4096, 320", "0, 72, 2304, 2112, 65"})
    void countsSectorsAndOperations(int stride, int touched, int asked, int distinct, int moved) {
        Vector x = card.vector(1024);
        Vector y = card.vector(256);
        Traced traced = Traced.during(() -> card.module(PLANTED).launch("strided", 256, stride, x, y))
                .get(0);
        assertEquals(
                new Traced("strided", 1, 256, new Traced.Bytes(32 * touched, asked, distinct, 32 * moved), 0, 512),
                traced);
    }

    /** The partner is in the same warp or in the next. The barrier is none, the warp's or the block's. */
    @ParameterizedTest
    @CsvSource({"0, 0, 0", "1, 0, 1", "1, 1, 0", "32, 1, 1", "32, 2, 0"})
    void findsAPlantedRaceInABlock(int partner, int barrier, int races) {
        card.module(PLANTED).launch("exchange", 256, partner, barrier, card.vector(256));
        assertEquals(races, StandIns.get("races"));
    }

    @Test
    void findsAPlantedRaceBetweenBlocks() {
        Vector x = card.vector(512);
        card.module(PLANTED).launch("exchange", 512, 0, 2, x);
        assertEquals(1, StandIns.get("races"));
        assertThrows(DeviceFailure.class, card::synchronize);
        StandIns.set("fault", 0);
        card.scale(2, x.slice(0, 256), x.slice(256, 256));
        assertEquals(1, StandIns.get("races"));
        card.scale(2, x.slice(1, 300), x.slice(0, 300));
        assertEquals(2, StandIns.get("races"));
    }

    @ParameterizedTest
    @CsvSource({"obstacle, GMRES", "duct, GMRES", "duct, MINRES"})
    @Tag("long")
    void theKrylovKernelsUseTheirSectorsOnGmshMeshes(String name, Method method) {
        LinearCase system = new LinearCase(card, Problems.config(name, "control.alpha=1e-3"), method);
        List<Traced> kernels = Traced.inTheLoopOf(system);
        assertTrue(kernels.size() >= 8, kernels.toString());
        kernels.forEach(kernel -> assertTrue(kernel.askedShare() >= AIM, kernel.toString()));
    }

    @Tag("long")
    @Test
    void noKernelHasARace() throws IOException {
        Set<String> untraced = new TreeSet<>();
        for (File file : new File("kernels").listFiles()) {
            Pattern.compile("__global__ void (\\w+)")
                    .matcher(Files.readString(file.toPath()))
                    .results()
                    .forEach(match -> untraced.add(match.group(1)));
        }
        Study plane = Problems.parse(
                Problems.CHANNEL,
                "mesh.cells=5 control.alpha=1e-7 control.upper=1e3 flow.density=5 boundary.top.slip=true");
        Study space = Problems.config(
                "cube",
                "mesh.cells=2 refinement.steps=0 discretization.scheme=semidiscrete"
                        + " discretization.quadrature_degree=4");
        Traced.during(() -> {
                    for (Study study : List.of(plane, space)) {
                        Problems.run(study, StandIns.CUDA, 1);
                        try (Backend scope = card.scope()) {
                            KernelComparison.of(scope, Problems.assemble(study));
                        }
                    }
                })
                .forEach(traced -> untraced.remove(traced.kernel()));
        assertEquals(0, StandIns.get("races"));
        assertEquals(Set.of(), untraced);
    }
}
