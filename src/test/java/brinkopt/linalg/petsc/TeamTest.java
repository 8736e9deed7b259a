package brinkopt.linalg.petsc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Media;
import brinkopt.Phantoms;
import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.Tools;
import brinkopt.optimize.DesignTest;
import brinkopt.optimize.StabilizationTest;
import brinkopt.report.VesselTest;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real processes under mpirun, against one process on the CPU. */
class TeamTest {
    @TempDir
    Path folder;

    private ProcessBuilder team(int processes, String command, Object file, String overrides, Object... more) {
        List<Object> arguments = new ArrayList<>(
                List.of(command, file, "--out", folder.resolve("team"), "--set", "solver.backend=petsc"));
        Problems.split(overrides).forEach(override -> arguments.addAll(List.of("--set", override)));
        arguments.addAll(List.of(more));
        return Tools.mpirun(processes, arguments.toArray());
    }

    private void assertSameHistory(Object file, String overrides, double tolerance) throws IOException {
        Run.on("solve", file, overrides, "--out", folder.resolve("alone")).succeeded();
        List<Map<String, String>> alone = Run.csv(folder.resolve("alone/history.csv"));
        List<Map<String, String>> shared = Run.csv(folder.resolve("team/history.csv"));
        assertEquals(alone.size(), shared.size());
        for (int step = 0; step < alone.size(); step++) {
            for (String key : alone.get(step).keySet()) {
                double expected = Double.parseDouble(alone.get(step).get(key));
                if (!key.matches("seconds.*|.*iterations")) {
                    assertEquals(expected, Double.parseDouble(shared.get(step).get(key)), tolerance * expected, key);
                }
            }
        }
    }

    @Tag("long")
    @ParameterizedTest
    @CsvSource({
        "3, l-shape, refinement.steps=6 solver.second_order_check=true",
        "2, half-channel, refinement.steps=0 flow.density=20 control.alpha=1e-7 target.components=[x]",
        "2, pipe, refinement.steps=1 flow.density=100",
        "5, smooth, mesh.cells=1 refinement.steps=2 solver.method=mumps",
        "2, cube, mesh.cells=3 refinement.steps=1 discretization.element=mini"
                + " discretization.scheme=semidiscrete solver.method=minres"
    })
    void soDoMoreProcessesAndOtherMethods(int processes, String name, String overrides) throws IOException {
        givesTheHistoryOfOneProcess(processes, name, overrides);
    }

    @ParameterizedTest
    @CsvSource("2, l-shape, refinement.steps=2 solver.second_order_check=true")
    void givesTheHistoryOfOneProcess(int processes, String name, String overrides) throws IOException {
        String file = "configs/" + name + ".toml";
        Run run = Tools.run(team(processes, "solve", file, overrides)).succeeded();
        assertEquals(2, run.out().split("Wrote ").length, run.out());
        assertSameHistory(file, overrides.replace("mumps", "direct"), 1e-5);
        JsonNode summary = Run.summary(folder.resolve("team"));
        assertEquals("petsc", summary.get("backend").asText());
        double margin =
                Run.summary(folder.resolve("alone")).path("second_order_margin").asDouble();
        assertEquals(margin, summary.path("second_order_margin").asDouble(), 1e-2 * margin);
    }

    @Tag("long")
    @ParameterizedTest
    @ValueSource(strings = {"mesh.cells=32", "solver.last_resort=false flow.density=600 flow.axisymmetric=true"})
    void findsTheFastFlowOfOneProcess(String overrides) throws IOException {
        Path file = Files.writeString(folder.resolve("jet.toml"), StabilizationTest.JET);
        Tools.run(team(2, "simulate", file, overrides, "--control", "0")).succeeded();
        Run.on("simulate", file, overrides, "--control", "0", "--out", folder.resolve("alone"))
                .succeeded();
        for (String figure : List.of("/boundaries/left/mean_pressure", "/last_step/estimator")) {
            assertEquals(
                    1,
                    Run.summary(folder.resolve("team")).at(figure).asDouble()
                            / Run.summary(folder.resolve("alone")).at(figure).asDouble(),
                    1e-6,
                    figure);
        }
    }

    @Tag("long")
    @Test
    void findsThePermeabilityAndTheErrorBarsOfOneProcess() throws IOException {
        Path sample = Media.sample(folder, 2, 3, 8, 2, 1);
        String overrides = String.join(" ", Media.everything(folder));
        Tools.run(team(2, "solve", sample, overrides)).succeeded();
        Run.on("solve", sample, overrides, "--out", folder.resolve("alone")).succeeded();
        Media.assertSameFigures(folder.resolve("alone"), folder.resolve("team"));
    }

    @Tag("long")
    @Test
    void designsTheChannelOfOneProcess() throws IOException {
        Tools.run(team(2, "solve", "configs/bend.toml", DesignTest.SMALL)).succeeded();
        Run.on("solve", "configs/bend.toml", DesignTest.SMALL, "--out", folder.resolve("alone"))
                .succeeded();
        for (String figure : List.of("/last_step/cost", "/cut_cost")) {
            assertEquals(
                    1,
                    Run.summary(folder.resolve("team")).at(figure).asDouble()
                            / Run.summary(folder.resolve("alone")).at(figure).asDouble(),
                    1e-3,
                    figure);
        }
    }

    @Tag("long")
    @Test
    void fitsTheVesselOfOneProcess() throws IOException {
        Path file = VesselTest.scan(folder, 2, 4.2, 1, "solver.error_bars=false solver.tolerance=1e-4");
        Tools.run(team(2, "solve", file, "")).succeeded();
        Run.on("solve", file, "", "--out", folder.resolve("alone")).succeeded();
        assertEquals(
                1,
                Run.summary(folder.resolve("team")).at("/sections/b/drop").asDouble()
                        / Run.summary(folder.resolve("alone"))
                                .at("/sections/b/drop")
                                .asDouble(),
                1e-3);
    }

    @Tag("long")
    @Test
    void fitsVoxelsThatLieAcrossProcesses() throws IOException {
        Path file = folder.resolve("flow.toml");
        Run.of(
                        "init",
                        file,
                        "--data",
                        Phantoms.table(folder.resolve("rows.csv"), 2, 9, 0.05, Phantoms::parted),
                        "--set",
                        "mesh.cells=13",
                        "--set",
                        "solver.error_bars=false")
                .succeeded();
        Tools.run(team(2, "solve", file, "")).succeeded();
        Run.on("solve", file, "", "--out", folder.resolve("alone")).succeeded();
        JsonNode shared = Run.summary(folder.resolve("team")).get("last_step");
        JsonNode alone = Run.summary(folder.resolve("alone")).get("last_step");
        Map.of("cost", 1e-3, "estimator_adjoint", 0.05)
                .forEach((key, tolerance) -> assertEquals(
                        1, shared.get(key).asDouble() / alone.get(key).asDouble(), tolerance, key));
    }

    @Tag("long")
    @Test
    void whenOneIsKilledAllEndAndFewerResume() throws Exception {
        Process launcher = team(3, "solve", "configs/l-shape.toml", "refinement.steps=60")
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("log").toFile())
                .start();
        Path history = folder.resolve("team/history.csv");
        while (launcher.isAlive()
                && (!Files.exists(history) || Files.readAllLines(history).size() < 3)) {
            Thread.sleep(20);
        }
        launcher.children().max(Comparator.naturalOrder()).orElseThrow().destroyForcibly();
        assertTrue(launcher.waitFor() != 0);
        String steps = "refinement.steps=" + (Run.csv(history).size() + 2);
        assertTrue(Tools.run(team(2, "solve", "configs/l-shape.toml", steps, "--resume"))
                .succeeded()
                .out()
                .contains("resuming after step"));
        assertSameHistory("configs/l-shape.toml", steps, 1e-6);
    }

    /** The first is met by all while they read, and the second by one process while it assembles. */
    @ParameterizedTest
    @CsvSource({"control.alpha=-1, must be positive", "flow.force=[sqrt(1.9-x-y)@0], flow.force"})
    void badInputGetsOneMessage(String override, String words) {
        Run run = Tools.run(team(3, "solve", "configs/l-shape.toml", "mesh.cells=4 " + override.replace('@', ',')))
                .failed(2, words);
        assertEquals(2, run.err().split("(?m)^error").length, run.err());
    }

    @Tag("long")
    @Test
    void comparesWithTheParallelMumps() throws IOException {
        Tools.run(team(2, "compare", "configs/smooth.toml", "refinement.steps=0", "--methods", "gmres,mumps"))
                .succeeded();
        Map<String, String> mumps = Run.csv(folder.resolve("team/compare.csv")).get(1);
        assertTrue(
                Double.parseDouble(mumps.get("difference")) < 1e-7 && Long.parseLong(mumps.get("factor_entries")) > 0,
                mumps.toString());
    }

    @Test
    void aMissingPetscIsNamedWithItsPackage() {
        Tools.run(Tools.brinkopt(
                        List.of("-Dbrinkopt.petsc=" + folder.resolve("none.so")),
                        "solve",
                        "configs/smooth.toml",
                        "--out",
                        folder,
                        "--set",
                        "solver.backend=petsc"))
                .failed(3, "libpetsc-real");
    }

    @Test
    void aChosenPetscThatDoesNotLoadIsNotReplacedByTheSystems() throws IOException {
        Tools.require(Tools.works("g++", "--version"), "g++");
        Path library = Files.createDirectory(folder.resolve("lib")).resolve("libpetsc.so");
        Path cpp = Files.createFile(library.resolveSibling("libstdc++.so.6"));
        Path source = Files.writeString(
                folder.resolve("petsc.cpp"), "namespace std { void newer(); } void use() { std::newer(); }");
        assertTrue(Tools.works("g++", "-shared", "-fPIC", "-o", library.toString(), source.toString()));
        ProcessBuilder doctor = Tools.brinkopt(List.of(), "doctor", "--petsc");
        doctor.environment().remove("PETSC_DIR");
        doctor.environment().put("CONDA_PREFIX", folder.toString());
        Tools.run(doctor).failed(3, library + " does not load: undefined symbol", "LD_PRELOAD=" + cpp);
    }
}
