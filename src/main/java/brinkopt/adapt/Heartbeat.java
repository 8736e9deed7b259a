package brinkopt.adapt;

import brinkopt.runtime.Stopwatch;
import java.util.function.Consumer;

/** Passes on where a solve stands, but only now and then: a short solve says nothing. */
public final class Heartbeat implements Consumer<String> {
    /** Long enough that a log stays short, and short enough that nobody takes the run for hung. */
    public static final double SECONDS = 10;

    private final Consumer<String> listener;
    private final double seconds;
    private Stopwatch silence = Stopwatch.start();

    public Heartbeat(Consumer<String> listener, double seconds) {
        this.listener = listener;
        this.seconds = seconds;
    }

    /** Something else was shown, so the silence starts anew. */
    public void reset() {
        silence = Stopwatch.start();
    }

    @Override
    public void accept(String standing) {
        if (silence.seconds() >= seconds) {
            listener.accept(standing);
            reset();
        }
    }
}
