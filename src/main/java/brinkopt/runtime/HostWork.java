package brinkopt.runtime;

import java.util.function.Supplier;

/** Runs the parts of a set-up that stay on the host whatever the device, so that their time can be told apart. */
public interface HostWork {
    HostWork UNTIMED = Supplier::get;

    <T> T run(Supplier<T> work);
}
