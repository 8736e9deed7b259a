package brinkopt.cli;

import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The options that the launcher script gives a Java that only prints them. */
@EnabledOnOs(org.junit.jupiter.api.condition.OS.LINUX)
class LauncherTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "SLURM_STEP_TASKS_PER_NODE=128(x2) SLURM_MEM_PER_NODE=0, "
                + "-XX:MaxRAM=4096m -XX:ActiveProcessorCount=1 -XX:MaxRAMPercentage=0.585",
        "OMPI_COMM_WORLD_LOCAL_SIZE=40 SLURM_MEM_PER_NODE=2000, "
                + "-XX:MaxRAM=2000m -XX:ActiveProcessorCount=1 -XX:MaxRAMPercentage=1.875",
        "SLURM_MEM_PER_CPU=100 SLURM_CPUS_ON_NODE=8, -XX:MaxRAM=800m -jar"
    })
    void aJobsMemoryAndCoresAreShared(String variables, String options) throws IOException {
        Path java = Files.writeString(
                Files.createDirectory(folder.resolve("bin")).resolve("java"), "#!/bin/sh\necho \"$@\"\n");
        assertTrue(java.toFile().setExecutable(true));
        Path task = Files.createDirectories(folder.resolve("job/step/task"));
        Files.writeString(task.resolve("memory.max"), "max\n");
        Files.writeString(folder.resolve("job/memory.max"), (4L << 30) + "\n");
        ProcessBuilder launcher = new ProcessBuilder(
                "sh",
                Files.copy(Path.of("brinkopt"), folder.resolve("brinkopt")).toString());
        launcher.environment()
                .putAll(Map.of(
                        "JAVA_HOME", folder.toString(), "BRINKOPT_CGROUP", task.toString(), "SLURM_JOB_ID", "1"));
        Problems.split(variables).forEach(pair -> launcher.environment().put(pair.split("=")[0], pair.split("=")[1]));
        String out = Tools.run(launcher).succeeded().out();
        assertTrue(out.contains(options), out);
    }
}
