package brinkopt.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Media;
import brinkopt.Phantoms;
import brinkopt.Problems;
import brinkopt.ReferenceCase;
import brinkopt.Run;
import brinkopt.Tools;
import brinkopt.adapt.Column;
import brinkopt.adapt.Figures;
import brinkopt.adapt.LegacyTest;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.io.problem.ProblemFile;
import brinkopt.linalg.Backend;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.model.Derivatives;
import brinkopt.model.DerivativesTest;
import brinkopt.model.TwoExperiments;
import brinkopt.model.discrete.Model;
import brinkopt.optimize.StabilizationTest;
import brinkopt.optimize.linear.Method;
import brinkopt.report.VesselTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CudaSolveTest {
    @BeforeEach
    void load() {
        StandIns.load();
    }

    static List<ReferenceCase> cases() throws IOException {
        return Tools.sample(ReferenceCase.all("plain"), 3);
    }

    @ParameterizedTest
    @MethodSource("cases")
    void agreesWithDolfinx(ReferenceCase reference) {
        reference.check("", StandIns.CUDA);
        // The libraries see neither the scheme nor the element.
        if (!reference.overrides().matches(".*(semidiscrete|mini).*")) {
            reference.check("", StandIns.VENDOR);
        }
    }

    @Tag("long")
    @ParameterizedTest
    @ValueSource(strings = {"", "discretization.scheme=semidiscrete solver.method=minres"})
    void anAdaptiveRunGivesTheMeshesOfTheCpu(String overrides) {
        Study study = Problems.config("l-shape", "refinement.steps=10 " + overrides);
        List<Step> onCpu = Problems.run(study);
        List<Step> onCard = Problems.run(study, StandIns.CUDA, 2);
        assertEquals(11, onCard.size());
        for (int k = 0; k <= 10; k++) {
            assertArrayEquals(
                    onCpu.get(k).solution().space().mesh().corners(),
                    onCard.get(k).solution().space().mesh().corners());
            Problems.assertClose(
                    onCpu.get(k).solution().flow(), onCard.get(k).solution().flow(), 1e-8);
        }
    }

    @Test
    void theCardFillsTheLevelsOfACoarserMesh() {
        try (Backend card = CudaBackend.open(0)) {
            LegacyTest.assertCarriedLevelsServe(Problems.config("l-shape", "mesh.cells=4 refinement.steps=0"), card);
        }
    }

    @Test
    void twoExperimentsAndANewObjectiveRunOnTheCard() {
        double onCpu = new TwoExperiments(new CpuBackend(), 2, "control.alpha=1e-2").error(Method.GMRES);
        try (Backend card = CudaBackend.open(0)) {
            assertEquals(onCpu, new TwoExperiments(card, 2, "control.alpha=1e-2").error(Method.GMRES), 1e-7);
        }
    }

    @Tag("long")
    @Test
    void aPermeabilityAndItsErrorBarsAreThoseOfTheCpu(@TempDir Path folder) throws IOException {
        Path sample = Media.sample(folder, 2, 3, 8, 2, 1);
        for (String backend : List.of("cpu", "cuda")) {
            Run.of(Stream.concat(
                                    Stream.of(
                                            "solve",
                                            sample,
                                            "--out",
                                            folder.resolve(backend),
                                            "--set",
                                            "solver.backend=" + backend),
                                    Media.everything(folder).stream().flatMap(key -> Stream.of("--set", key)))
                            .toArray())
                    .succeeded();
        }
        Media.assertSameFigures(folder.resolve("cpu"), folder.resolve("cuda"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "solver.tolerance=1e-4",
                "flow.density=2 control.upper=100 design.fluid_share=0.5 solver.tolerance=1e-3"
            })
    void aDesignHasTheCostOfTheCpu(String overrides) {
        // With five cells across there are two minima within 0.1%, and rounding picks between them.
        Study study = Problems.config("bend", "mesh.cells=4 refinement.steps=0 " + overrides);
        assertEquals(
                1,
                Problems.run(study, StandIns.CUDA, 2).get(0).figures().get(Column.COST)
                        / Problems.last(study).figures().get(Column.COST),
                1e-5);
    }

    @Tag("long")
    @Test
    void aVesselHasTheCostOfTheCpu(@TempDir Path folder) {
        Study study = ProblemFile.read(
                        VesselTest.scan(folder, 2, 4.2, 1, "solver.tolerance=1e-4"), List.of(), note -> {})
                .study();
        assertEquals(
                1,
                Problems.run(study, StandIns.CUDA, 2).get(0).figures().get(Column.COST)
                        / Problems.last(study).figures().get(Column.COST),
                1e-4);
    }

    @Test
    void theSafeguardsAndTheShiftedCycleRunOnTheCard() {
        Study study = Problems.parse(Problems.CHANNEL, "control.alpha=1e-9 control.upper=1e3");
        List<String> kernels =
                StandIns.REAL ? List.of() : List.of("kernel:relaxRows", "kernel:advance", "kernel:smoothedModel");
        kernels.forEach(name -> StandIns.set(name, 0));
        Step onCard = Problems.run(study, StandIns.CUDA, 2).get(0);
        kernels.forEach(name -> assertTrue(StandIns.get(name) > 0, name));
        assertTrue(onCard.solution().safeguarded());
        Problems.assertClose(
                Problems.last(study).solution().control(), onCard.solution().control(), 1e-5);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"quadrature_degree=1", "quadrature_degree=2", "quadrature_degree=4 discretization.element=mini"})
    void aRuleOfLowDegreeGivesTheCostOfTheCpu(String rule) {
        Study study = Problems.config(
                "l-shape", "mesh.cells=4 refinement.steps=0 discretization.scheme=semidiscrete discretization." + rule);
        double onCard = Problems.run(study, StandIns.CUDA, 2).get(0).figures().get(Column.COST);
        assertEquals(1, onCard / Problems.last(study).figures().get(Column.COST), 1e-11);
    }

    @ParameterizedTest
    @ValueSource(strings = {"l-shape", "cube"})
    void theStateAloneIsThatOfTheCpu(String name) {
        Study study = Problems.simulation(name, "mesh.cells=5 refinement.steps=0", "100*x*x");
        Problems.assertClose(
                Problems.last(study).solution().flow(),
                Problems.run(study, StandIns.CUDA, 2).get(0).solution().flow(),
                1e-8);
    }

    /** A wrong preconditioner would still converge, so the counts are compared too. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "flow.density=60 control.alpha=1e-2 boundary.top.slip=true target.components=[x]",
                "flow.density=20 control.alpha=1e-7 control.upper=1e3 discretization.element=mini",
                "flow.density=20 control.alpha=1e-3 mesh.shape=cube mesh.cells=3"
                        + " target.velocity=[1,x,0] boundary.left.velocity=[y*(1-y),0,0] boundary.front.slip=true"
            })
    void inertiaAndSlipGiveTheFiguresOfTheCpu(String overrides) {
        Study study = Problems.parse(Problems.CHANNEL, "mesh.cells=7 " + overrides);
        Figures onCpu = Problems.last(study).figures();
        Figures onCard = Problems.run(study, StandIns.CUDA, 2).get(0).figures();
        for (Column column :
                List.of(Column.COST, Column.ESTIMATOR_STATE, Column.ESTIMATOR_ADJOINT, Column.LINEAR_ITERATIONS)) {
            assertEquals(1, onCard.get(column) / onCpu.get(column), column.isCount() ? 0.1 : 1e-6, column.key());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "2, 8, control.penalty=total-variation flow.density=10",
        "3, 3, control.penalty=total-variation",
        "2, 8, target.fit=points"
    })
    @Tag("long")
    void aRecoveryGivesTheCostOfTheCpu(int d, int n, String overrides, @TempDir Path folder) throws IOException {
        Study study =
                Phantoms.window(Phantoms.table(folder.resolve("rows.csv"), d, n, 0.05, Phantoms::parted), overrides);
        assertEquals(
                1,
                Problems.run(study, StandIns.CUDA, 2).get(0).figures().get(Column.COST)
                        / Problems.last(study).figures().get(Column.COST),
                1e-3);
    }

    static List<String> fast() {
        return DerivativesTest.FAST;
    }

    /** Each check also compares the card's products with the host's entries. */
    @ParameterizedTest
    @MethodSource("fast")
    void theStabilizationHasItsDerivativesOnTheCard(String overrides) {
        try (Backend card = CudaBackend.open(0)) {
            Model model = Model.on(card, Problems.assemble(Problems.parse(Problems.CHANNEL, overrides)));
            assertTrue(Derivatives.assertAllAgree(model).containsAll(List.of("Stabilization", "Backflow")));
        }
    }

    @Tag("long")
    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "discretization.scheme=semidiscrete discretization.quadrature_degree=7 control.prior=y",
                "discretization.element=mini flow.density=100"
            })
    void axisymmetryGivesTheFiguresOfTheCpu(String overrides) {
        Study study = Problems.config("pipe", "refinement.steps=0 " + overrides);
        Figures onCpu = Problems.last(study).figures();
        Figures onCard = Problems.run(study, StandIns.CUDA, 2).get(0).figures();
        for (Column column : List.of(
                Column.COST,
                Column.ESTIMATOR_STATE,
                Column.ESTIMATOR_ADJOINT,
                Column.ESTIMATOR_CONTROL,
                Column.ERROR)) {
            assertEquals(onCpu.get(column), onCard.get(column), 1e-7 * onCpu.get(column), column.key());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "flow.axisymmetric=true"})
    void aFastFlowNeedsNoFactorizationOnTheCard(String overrides, @TempDir Path folder) throws IOException {
        Study study = StabilizationTest.flow(
                StabilizationTest.JET,
                "mesh.cells=4 flow.density=500 solver.last_resort=false " + overrides,
                "0",
                folder);
        Step onCpu = Problems.last(study);
        Step onCard = Problems.run(study, StandIns.CUDA, 2).get(0);
        Problems.assertClose(onCpu.solution().flow(), onCard.solution().flow(), 1e-8);
        assertEquals(
                1,
                onCard.figures().get(Column.LINEAR_ITERATIONS) / onCpu.figures().get(Column.LINEAR_ITERATIONS),
                0.1);
        assertEquals(0, onCard.hostFactorizations());
    }

    @Test
    void aCardThatIsNotThereIsNamed(@TempDir Path out) {
        Run.on("solve", "configs/smooth.toml", "solver.backend=cuda solver.device=99", "--out", out)
                .failed(3, "no device 99");
    }

    @Test
    void aDamagedCacheEntryIsCompiledAgain(@TempDir Path folder) throws IOException {
        KernelCache cache = new KernelCache(new Nvrtc(), folder);
        byte[] image = cache.image(KernelSource.VECTORS, "card", 75);
        Path entry = folder.resolve(folder.toFile().list()[0]);
        Object written = Files.getLastModifiedTime(entry);
        assertArrayEquals(image, cache.image(KernelSource.VECTORS, "card", 75));
        assertEquals(written, Files.getLastModifiedTime(entry));
        Files.write(entry, Arrays.copyOf(Files.readAllBytes(entry), 100));
        assertEquals(image.length, cache.image(KernelSource.VECTORS, "card", 75).length);
    }
}
