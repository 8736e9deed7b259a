package brinkopt.linalg.cuda;

import brinkopt.linalg.DeviceFailure;
import java.util.ArrayDeque;
import java.util.Deque;

/** What has to be freed, last in first out. One failure does not keep the rest from being freed. */
final class Cleanup implements AutoCloseable {
    private final Deque<Runnable> actions = new ArrayDeque<>();

    void add(Runnable action) {
        actions.push(action);
    }

    boolean isEmpty() {
        return actions.isEmpty();
    }

    /** A list that is closed with this one, unless it was closed before. */
    Cleanup child() {
        Cleanup child = new Cleanup();
        Runnable closing = child::close;
        add(closing);
        child.add(() -> actions.remove(closing));
        return child;
    }

    @Override
    public void close() {
        DeviceFailure first = null;
        while (!actions.isEmpty()) {
            try {
                actions.pop().run();
            } catch (DeviceFailure e) {
                first = first == null ? e : first;
            }
        }
        if (first != null) {
            throw first;
        }
    }
}
