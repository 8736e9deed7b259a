package brinkopt.cli;

import static java.util.Objects.requireNonNull;

import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What all commands share: threads, the two streams, and a clear error when memory runs out. */
abstract class BaseCommand implements Callable<Integer> {

    @Spec
    private @Nullable CommandSpec spec;

    @Option(names = "--threads", paramLabel = "N", description = "Threads on the CPU. Default: one a core.")
    int threads = Runtime.getRuntime().availableProcessors();

    /** Returns the exit code. */
    abstract int execute();

    @Override
    public final Integer call() {
        return Parallel.with(threads, () -> Memory.guarded(this::execute));
    }

    /** Whether this is a process of a team, and not its first. Only that one prints and writes. */
    boolean follows() {
        return false;
    }

    final PrintWriter out() {
        return follows()
                ? new PrintWriter(Writer.nullWriter())
                : requireNonNull(spec).commandLine().getOut();
    }

    final PrintWriter err() {
        return follows()
                ? new PrintWriter(Writer.nullWriter())
                : requireNonNull(spec).commandLine().getErr();
    }

    void note(String text) {
        err().println("note: " + text);
    }
}
