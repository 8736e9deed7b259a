package brinkopt;

import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import brinkopt.cli.Main;
import brinkopt.error.ResourceException;
import brinkopt.optimize.linear.Method;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Programs that some tests need. Where one is missing they are skipped, unless BRINKOPT_TEST_ALL is set. */
public final class Tools {
    /** Whether this is the full run, which skips nothing and has the tests tagged "long". */
    public static final boolean ALL = System.getenv("BRINKOPT_TEST_ALL") != null;

    private Tools() {}

    /** All cases in the full run, and else every so many. */
    public static <T> List<T> sample(List<T> cases, int stride) {
        return IntStream.range(0, cases.size())
                .filter(k -> ALL || k % stride == 0)
                .mapToObj(cases::get)
                .toList();
    }

    public static void require(boolean present, String what) {
        assertTrue(present || !ALL, what + " is missing");
        if (!present) {
            System.err.println("SKIPPED: these tests need " + what);
        }
        assumeTrue(present, what + " is missing");
    }

    public static void requireInstalled(Method method) {
        try {
            method.requireInstalled();
        } catch (ResourceException e) {
            require(false, "MUMPS 5.4 to 5.8");
        }
    }

    /** A Python with SciPy and meshio. */
    public static String python() {
        Optional<String> found = Stream.of("/usr/bin/python3", "python3")
                .filter(name -> works(name, "-c", "import scipy, meshio"))
                .findFirst();
        require(found.isPresent(), "Python with SciPy and meshio");
        return found.orElseThrow();
    }

    public static boolean works(String... command) {
        return run(new ProcessBuilder(command)).code() == 0;
    }

    /** Runs a program to its end. Both of its streams are in {@code out} and in {@code err}. */
    public static Run run(ProcessBuilder command) {
        try {
            Process process = command.redirectErrorStream(true).start();
            process.getOutputStream().close();
            String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            return new Run(process.waitFor(), output, output);
        } catch (IOException | InterruptedException e) {
            return new Run(-1, "", String.valueOf(e.getMessage()));
        }
    }

    /** brinkopt on so many processes, which talk over shared memory and the loopback interface only. */
    public static ProcessBuilder mpirun(int processes, Object... arguments) {
        require(
                works("mpirun", "--version") && works("sh", "-c", "/sbin/ldconfig -p | grep -q libpetsc_real"),
                "Open MPI and PETSc");
        ProcessBuilder command =
                brinkopt(List.of("-XX:TieredStopAtLevel=1", "-XX:ActiveProcessorCount=1", "-Xmx1g"), arguments);
        command.command()
                .addAll(
                        0,
                        List.of(("mpirun --allow-run-as-root --oversubscribe --bind-to none"
                                        + " --timeout 300 --mca btl self,vader"
                                        + " --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1"
                                        + " --mca odls_base_sigkill_timeout 0 -n "
                                        + processes)
                                .split(" ")));
        return command;
    }

    /** brinkopt in a JVM of its own. */
    public static ProcessBuilder brinkopt(List<String> javaOptions, Object... arguments) {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        command.addAll(javaOptions);
        command.addAll(List.of("-XX:+UseSerialGC", "-cp", System.getProperty("java.class.path"), Main.class.getName()));
        Arrays.stream(arguments).forEach(argument -> command.add(argument.toString()));
        return new ProcessBuilder(command);
    }
}
