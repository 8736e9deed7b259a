package brinkopt.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Run;
import brinkopt.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UnpackingTest {
    @TempDir
    Path folder;

    private Run solve(String backend, Path libraries) {
        ProcessBuilder command = Tools.brinkopt(
                List.of("-Djava.io.tmpdir=" + folder.resolve("tmp"), "-Djna.tmpdir=" + folder.resolve("jna")),
                "solve",
                "configs/smooth.toml",
                "--out",
                folder.resolve("out"),
                "--set",
                "refinement.steps=0",
                "--set",
                "solver.kernels=own",
                "--set",
                "solver.backend=" + backend);
        command.environment().put("LD_LIBRARY_PATH", libraries.toString());
        return Tools.run(command);
    }

    @Test
    void nothingIsUnpackedWithoutADriverAndAFileInTheSharedFolderIsNotTrusted() throws IOException {
        StandIns.loadStandInsOnly();
        Path shared = Files.createDirectory(folder.resolve("tmp"));
        assertTrue(solve("auto", folder).succeeded().err().contains("running on the CPU"));
        assertEquals(0, shared.toFile().list().length);
        assertFalse(Files.exists(folder.resolve("jna")));
        Files.writeString(shared.resolve("libJCudaDriver-12.6.0-linux-x86_64.so"), "cut short");
        solve("cuda", StandIns.FOLDER).succeeded();
        assertEquals(1, shared.toFile().list().length);
    }

    @Test
    void anUpdateOfTheCompilerWithTheSameVersionCompilesAnew() throws IOException {
        StandIns.loadStandInsOnly();
        Nvrtc compiler = new Nvrtc();
        Path file = compiler.file().orElseThrow();
        String before = compiler.identity();
        FileTime time = Files.getLastModifiedTime(file);
        try {
            Files.setLastModifiedTime(file, FileTime.fromMillis(time.toMillis() + 1000));
            assertNotEquals(before, compiler.identity());
        } finally {
            Files.setLastModifiedTime(file, time);
        }
    }
}
