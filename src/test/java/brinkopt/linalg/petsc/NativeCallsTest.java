package brinkopt.linalg.petsc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Run;
import brinkopt.Tools;
import brinkopt.cli.Main;
import brinkopt.error.ResourceException;
import brinkopt.linalg.Backend;
import brinkopt.linalg.direct.Mumps;
import brinkopt.optimize.linear.Method;
import org.junit.jupiter.api.Test;

/** What only a real MPI shows. Each case is a program of its own, on two processes. */
class NativeCallsTest {
    private static Run run(String name) {
        ProcessBuilder command = Tools.mpirun(2, name);
        command.command()
                .replaceAll(word -> word.equals(Main.class.getName()) ? NativeCallsTest.class.getName() : word);
        return Tools.run(command);
    }

    public static void main(String[] arguments) throws InterruptedException {
        if (arguments[0].equals("mumps")) {
            Mumps.version();
        }
        // The thread that asks for MPI has ended before the process does.
        Thread first = new Thread(Petsc::start);
        first.start();
        first.join();
        try (Backend backend = PetscBackend.open()) {
            System.out.println(
                    "rank " + backend.team().rank() + " of " + backend.team().size());
            if (arguments[0].equals("abort") && backend.team().rank() == 1) {
                Petsc.abandon(3);
                Thread.sleep(Long.MAX_VALUE);
            }
            backend.team().sum(1);
            Petsc.start().call("MatSetType", Petsc.start().create("MatCreate", Petsc.start().world), "unheard-of");
        } catch (ResourceException e) {
            System.out.println(e.getMessage());
        }
    }

    @Test
    void petscAfterTheSequentialMumpsKnowsItsRanksAndGivesItsOwnWords() {
        Tools.requireInstalled(Method.MUMPS);
        String out = run("mumps").succeeded().out();
        assertTrue(out.contains("rank 0 of 2") && out.contains("rank 1 of 2") && out.contains("unheard-of"), out);
    }

    /** The process that fails does not exit, so no launcher would notice it. */
    @Test
    void aFailureEndsTheProcessesThatWaitForIt() {
        assertEquals(3, run("abort").code());
    }
}
