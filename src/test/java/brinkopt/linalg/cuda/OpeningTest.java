package brinkopt.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.Tools;
import brinkopt.adapt.Column;
import brinkopt.adapt.Device;
import brinkopt.adapt.Study;
import brinkopt.linalg.Backend;
import brinkopt.linalg.DeviceFailure;
import brinkopt.linalg.KernelChoice;
import brinkopt.runtime.Digest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which card, libraries and kernels a run gets, and what it says when it cannot have them. */
class OpeningTest {
    private static final String SMALL = "mesh.cells=8 refinement.steps=0";

    @BeforeEach
    void load() {
        StandIns.loadStandInsOnly();
    }

    @AfterEach
    void reset() {
        StandIns.reset();
    }

    private static void assertHas(String text, String... parts) {
        Arrays.stream(parts).forEach(part -> assertTrue(text.contains(part), "no " + part + " in " + text));
    }

    private static String refusal(KernelChoice kernels) {
        return assertThrows(DeviceFailure.class, () -> CudaBackend.open(0, kernels))
                .getMessage();
    }

    private static String details(KernelChoice kernels, Path cache) {
        try (Backend card = CudaBackend.open(0, kernels, cache)) {
            return card.details().toString();
        }
    }

    private static void assertSolves(Device.Choice choice) {
        Study study = Problems.config("smooth", SMALL);
        double cost = Problems.run(study, choice, 1).get(0).figures().get(Column.COST);
        assertEquals(1, cost / Problems.last(study).figures().get(Column.COST), 1e-8);
    }

    @Test
    void autoTimesBothOnceAndFollowsTheCache(@TempDir Path cache) throws IOException {
        long before = StandIns.get("kernel:relax");
        details(KernelChoice.AUTO, cache);
        long timed = StandIns.get("kernel:relax");
        assertTrue(timed > before);
        Path entry;
        try (Stream<Path> files = Files.list(cache)) {
            entry = files.filter(file -> file.toString().endsWith(".choice"))
                    .findAny()
                    .orElseThrow();
        }
        for (byte won = 0; won < 2; won++) {
            byte[] bytes = Arrays.copyOf(Digest.of(new byte[] {won}), Digest.BYTES + 1);
            bytes[Digest.BYTES] = won;
            Files.write(entry, bytes);
            assertHas(details(KernelChoice.AUTO, cache), "in use: " + (won == 1 ? "vendor" : "own"));
        }
        assertEquals(timed, StandIns.get("kernel:relax"));
        assertEquals(0, StandIns.get("alive"));
    }

    @Test
    void theKeyPicksTheKernelsAndKeepsACheckpointValid(@TempDir Path out) {
        String settings = "mesh.cells=8 solver.backend=cuda ";
        StandIns.set("kernel:partialDots", 0);
        Run.on("solve", "configs/smooth.toml", settings + "refinement.steps=0 solver.kernels=vendor", "--out", out)
                .succeeded();
        assertEquals(0, StandIns.get("kernel:partialDots"));
        Run resumed = Run.on(
                "solve",
                "configs/smooth.toml",
                settings + "refinement.steps=1 solver.kernels=own",
                "--out",
                out,
                "--resume");
        assertHas(resumed.succeeded().err(), "resuming after step 0");
        assertTrue(StandIns.get("kernel:partialDots") > 0);
        Run.on("solve", "configs/smooth.toml", "solver.kernels=ours", "--out", out)
                .failed(2, "vendor");
    }

    @Test
    void theVendorsLibrariesAreOptional() {
        StandIns.set("failBlas", 1);
        assertHas(details(KernelChoice.VENDOR, KernelCache.defaultFolder()), "without cuBLAS", "cublasCreate failed");
        assertSolves(StandIns.VENDOR);
        StandIns.set("failSparse", 1);
        assertHas(details(KernelChoice.AUTO, KernelCache.defaultFolder()), "in use: own", "cusparseCreate failed");
        assertHas(refusal(KernelChoice.VENDOR), "cusparseCreate failed", "580");
    }

    @Test
    void theDriverMustBeAsNewAsTheLibraries() {
        StandIns.set("compiler", 13);
        assertHas(refusal(KernelChoice.OWN), "NVRTC 13", "series 580");
        StandIns.set("driver", 11_080);
        assertHas(refusal(KernelChoice.OWN), "series 525");
    }

    @Test
    void aCardThatIsNewerThanTheCompilerRunsPtx() {
        StandIns.set("architecture", 120);
        StandIns.set("ptxModules", 0);
        try (Backend card = CudaBackend.open(0)) {
            assertEquals(13, card.dot(card.vector(new double[] {2, 3}), null, card.vector(new double[] {2, 3})));
        }
        assertEquals(1, StandIns.get("ptxModules"));
    }

    @Test
    void optionalMemoryIsCheckedAgainstTheCard() {
        StandIns.set("capacity", 10_000_000);
        try (Backend card = CudaBackend.open(0)) {
            assertTrue(card.fits(6_000_000));
            card.vector(500_000);
            assertFalse(card.fits(6_000_000));
        }
    }

    @Test
    void autoLeavesSmallMeshesToTheCpu() {
        try (Device auto = Device.open(StandIns.CUDA.with(Device.Kind.AUTO), note -> {})) {
            assertEquals("cpu", auto.run(1000, Backend::name));
            assertEquals("cpu", auto.name());
            assertEquals("cuda", auto.run(100_000, Backend::name));
            assertEquals("cuda", auto.name());
        }
    }

    @Test
    void aLibraryThatDoesNotLoadIsReportedWithTheLoadersReason(@TempDir Path folder) throws IOException {
        ProcessBuilder command = Tools.brinkopt(
                List.of(),
                "solve",
                "configs/smooth.toml",
                "--set",
                "solver.backend=cuda",
                "--out",
                folder.resolve("out"));
        command.environment().put("LD_LIBRARY_PATH", folder.toString());
        Tools.run(command).failed(3, "(libcuda.so.1) was not found");
        Files.copy(StandIns.FOLDER.resolve("libcuda.so.1"), folder.resolve("libcuda.so.1"));
        Files.writeString(folder.resolve("libnvrtc.so.13"), "damaged");
        Tools.run(command).failed(3, "NVRTC", "could not be loaded", "file too short");
        Files.writeString(folder.resolve("libcuda.so.1"), "damaged");
        Tools.run(command).failed(3, "driver", "could not be loaded", "file too short");
    }

    /** A test cannot mount a folder, so it has the loader's words for one. */
    @Test
    void aTemporaryFolderThatIsMountedNoexecIsNamed() {
        String file = "/tmp/libJCudaDriver-12.6.0-linux-x86_64.so: ";
        DeviceFailure failure =
                Library.DRIVER.failure(new UnsatisfiedLinkError("Stack trace:\njava.lang.UnsatisfiedLinkError: " + file
                        + file + "failed to map segment from shared object\n"));
        assertHas(failure.getMessage(), "noexec", "java.io.tmpdir");
        assertFalse(failure.isAbsence());
    }
}
