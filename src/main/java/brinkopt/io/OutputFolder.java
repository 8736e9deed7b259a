package brinkopt.io;

import brinkopt.error.InputException;
import brinkopt.error.ResourceException;
import brinkopt.io.problem.Identity;
import brinkopt.io.problem.ProblemFile;
import brinkopt.runtime.Launch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The folder of one run. It is locked while the run lasts, and a file in it says which problem its results are of. Old
 * results stay until the new run has something to put in their place.
 */
public final class OutputFolder implements AutoCloseable {
    public static final String HISTORY = "history.csv";
    public static final String CHECKPOINT = "checkpoint.bin";
    public static final String SOLUTION = "solution.vtu";
    public static final String MESH = "mesh.msh";
    public static final String OUTLINE_2D = "outline.csv";
    public static final String OUTLINE_3D = "outline.stl";
    public static final String CHANNEL_STL = "channel.stl";
    public static final String CHANNEL_SVG = "channel.svg";
    public static final String CHANNEL_DXF = "channel.dxf";
    public static final String WALL = "wall.vtu";
    public static final String WALL_STL = "wall.stl";
    public static final String FIT_IMAGE = "fit.nii.gz";
    public static final String FIT = "fit.csv";
    public static final String SUMMARY = "summary.json";
    public static final String REPORT = "report.html";
    public static final String COMPARISON = "compare.csv";
    public static final String TABLE = "velocity.csv";

    private static final String IDENTITY = ".problem";
    private static final List<String> OF_A_RUN = List.of(
            SUMMARY,
            CHECKPOINT,
            HISTORY,
            SOLUTION,
            MESH,
            OUTLINE_2D,
            OUTLINE_3D,
            CHANNEL_STL,
            CHANNEL_SVG,
            CHANNEL_DXF,
            WALL,
            WALL_STL,
            FIT_IMAGE,
            FIT,
            REPORT);
    private static final List<String> OTHERS =
            List.of(COMPARISON, TABLE, "matrix.mtx", "rhs.mtx", "solution.mtx", "blocks.csv");

    private final Path path;
    private final Identity identity;
    private final FileChannel lock;
    private boolean claimed;

    private OutputFolder(Path path, Identity identity, FileChannel lock) {
        this.path = path;
        this.identity = identity;
        this.lock = lock;
    }

    /** Refuses a folder that another run is writing to, or in which an output would replace one of the inputs. */
    public static OutputFolder open(Path path, ProblemFile problem) {
        OutputFiles.createFolder(path);
        try {
            for (Path input : problem.inputs()) {
                for (Path result : results(path)) {
                    if (Files.exists(input) && Files.isSameFile(input, result)) {
                        throw new InputException(
                                input + " is an input, and would be overwritten; choose another --out");
                    }
                }
            }
            FileChannel lock =
                    FileChannel.open(path.resolve(".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (!tryLock(lock)) {
                lock.close();
                throw new InputException("another run is writing to " + path
                        + (Launch.size().orElse(1) > 1
                                ? "; several processes solve one problem only with solver.backend = \"petsc\""
                                : "; choose another --out"));
            }
            return new OutputFolder(path, problem.identity(), lock);
        } catch (IOException e) {
            throw new ResourceException("cannot write to " + path + ": " + InputFiles.cause(e), e);
        }
    }

    private static boolean tryLock(FileChannel channel) {
        try {
            return channel.tryLock() != null;
        } catch (OverlappingFileLockException e) {
            return false;
        } catch (IOException e) {
            // Some network file systems have no locks.
            return true;
        }
    }

    /** The files in a folder that a run would replace. */
    public static List<Path> results(Path path) {
        return Stream.concat(OF_A_RUN.stream(), OTHERS.stream())
                .map(path::resolve)
                .filter(Files::exists)
                .toList();
    }

    /** Why the results in a folder are not of this problem; empty if they are, or if there are none. */
    public static Optional<String> conflict(Path path, Identity identity) {
        if (results(path).isEmpty()) {
            return Optional.empty();
        }
        Path stored = path.resolve(IDENTITY);
        return Files.exists(stored)
                ? identity.differenceFrom(InputFiles.text(stored, 1 << 26))
                        .map(key -> "results of another problem, in which " + key + " differs")
                : Optional.of("a file " + results(path).get(0).getFileName() + " of unknown origin");
    }

    public Path path() {
        return path;
    }

    /** Goes on with what the folder holds. */
    public void keepResults() {
        claimed = true;
        OutputFiles.write(path.resolve(IDENTITY), identity.text());
    }

    public boolean holdsThisProblem() {
        return Files.exists(path.resolve(IDENTITY)) && conflict(path, identity).isEmpty();
    }

    public boolean isClaimed() {
        return claimed;
    }

    /** Where to write a result. The first call clears away those that it would contradict. */
    public Path file(String name) {
        if (!claimed) {
            boolean foreign = conflict(path, identity).isPresent();
            for (Path old : results(path)) {
                if (foreign || (OF_A_RUN.contains(name) && OF_A_RUN.contains(String.valueOf(old.getFileName())))) {
                    OutputFiles.delete(old);
                }
            }
            keepResults();
        }
        return path.resolve(name);
    }

    @Override
    public void close() {
        try {
            lock.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
