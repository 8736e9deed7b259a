package brinkopt.cli;

import brinkopt.error.BrinkoptException;
import brinkopt.error.ConvergenceException;
import brinkopt.error.InputException;
import brinkopt.error.ResourceException;
import brinkopt.linalg.petsc.Petsc;
import brinkopt.runtime.Launch;
import brinkopt.runtime.Resources;
import brinkopt.sparse.WarmUp;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.util.List;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The brinkopt command. */
@Command(
        name = "brinkopt",
        description = "Finds the permeability field that produces a measured or wanted flow.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        footer = {
            "",
            "Examples:",
            "  brinkopt solve configs/l-shape.toml",
            "  brinkopt init mine.toml --mesh mine.msh",
            "  source <(brinkopt generate-completion)",
            "",
            "Exit codes: 0 done, 2 bad input, 3 a missing resource, 4 no convergence."
        })
public final class Main {
    static final int BAD_INPUT = 2;
    static final int MISSING_RESOURCE = 3;
    static final int NO_CONVERGENCE = 4;

    /** Seconds: what a launcher needs to end a job, and the most that the first process needs for its files. */
    private static final long GRACE = 4;

    private static final long LONGEST_REPORT = 1800;

    private static final List<Class<?>> COMMANDS = List.of(
            InitCommand.class,
            CheckCommand.class,
            SolveCommand.class,
            SimulateCommand.class,
            CompareCommand.class,
            OverlayCommand.class,
            ExportCommand.class,
            DoctorCommand.class,
            AutoComplete.GenerateCompletion.class);

    private Main() {}

    /** Each command takes a while to read from its annotations, so where one of ours is named it stands alone. */
    private static CommandLine commands(String... arguments) {
        CommandLine line = new CommandLine(new Main());
        List<Class<?>> named = COMMANDS.stream()
                .filter(type -> arguments.length > 0
                        && type.getSimpleName().equalsIgnoreCase(arguments[0] + "Command")
                        && type.getAnnotation(Command.class).name().equals(arguments[0]))
                .toList();
        (named.isEmpty() ? COMMANDS : named).forEach(line::addSubcommand);
        return line;
    }

    public static void main(String[] arguments) {
        // Reading the command line and the problem leaves a core idle.
        if (arguments.length > 1 && List.of("solve", "simulate", "compare").contains(arguments[0])) {
            WarmUp.common();
        }
        int code = 1;
        try {
            code = run(
                    new PrintWriter(System.out, true, Charset.defaultCharset()),
                    new PrintWriter(System.err, true, Charset.defaultCharset()),
                    arguments);
        } finally {
            if (code != 0) {
                Petsc.abandon(code);
            }
        }
        System.exit(code);
    }

    /** Runs a command line, and returns its exit code. */
    public static int run(PrintWriter out, PrintWriter err, String... arguments) {
        CommandLine line = commands(arguments).setOut(out).setErr(err).setExpandAtFiles(false);
        line.setOverwrittenOptionsAllowed(true);
        line.setParameterExceptionHandler((problem, unused) -> {
            CommandLine command = problem.getCommandLine();
            waitForTheFirst(false);
            err.println("error: " + problem.getMessage());
            if (arguments.length == 0) {
                command.usage(err);
            } else if (!CommandLine.UnmatchedArgumentException.printSuggestions(problem, err)) {
                err.println("Try " + command.getCommandSpec().qualifiedName() + " --help");
            }
            return BAD_INPUT;
        });
        line.setExecutionExceptionHandler((failure, command, parsed) -> {
            waitForTheFirst(failure instanceof ConvergenceException
                    && command.getCommand() instanceof BaseCommand base
                    && base.follows());
            if (!(failure instanceof BrinkoptException)) {
                throw failure;
            }
            err.println(
                    "error" + (Launch.rank() > 0 ? " on process " + Launch.rank() : "") + ": " + failure.getMessage());
            return failure instanceof InputException
                    ? BAD_INPUT
                    : failure instanceof ResourceException ? MISSING_RESOURCE : NO_CONVERGENCE;
        });
        int code = line.execute(arguments);
        out.flush();
        err.flush();
        return code;
    }

    /**
     * Under a launcher, most failures are those of all processes. The first then reports, and its exit has the launcher
     * end the others. One that is still there after a while has failed alone, and reports itself.
     */
    private static void waitForTheFirst(boolean common) {
        long seconds =
                common ? LONGEST_REPORT : GRACE * (Integer.SIZE - Integer.numberOfLeadingZeros(Launch.rank()) + 1L);
        try {
            Thread.sleep(Launch.rank() > 0 ? 1000 * seconds : 0);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"brinkopt " + Resources.version()};
        }
    }
}
