package brinkopt.runtime;

import java.util.concurrent.CancellationException;

/** Lets a program stop a run by interrupting its thread. */
public final class Interrupts {
    private Interrupts() {}

    /** Ends the run if its thread was interrupted, which it then stays. */
    public static void check() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("the run was interrupted");
        }
    }
}
