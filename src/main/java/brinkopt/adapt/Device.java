package brinkopt.adapt;

import brinkopt.error.ResourceException;
import brinkopt.linalg.Backend;
import brinkopt.linalg.DeviceFailure;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.linalg.cuda.CudaBackend;
import java.util.function.Consumer;
import java.util.function.Function;

/** The backend of a run. Unless CUDA was demanded, the CPU takes over when the card is missing or fails. */
public final class Device implements AutoCloseable {
    /** The backends that a user can ask for. */
    public enum Kind {
        AUTO,
        CPU,
        CUDA
    }

    /** A backend and, for CUDA, the number of the card. */
    public record Choice(Kind kind, int number) {
        public static final Choice CPU = new Choice(Kind.CPU, 0);
    }

    private final Kind kind;
    private final Consumer<String> notes;
    private Backend backend = new CpuBackend();

    private Device(Kind kind, Consumer<String> notes) {
        this.kind = kind;
        this.notes = notes;
    }

    /** The notes say which card is used, or why none is. */
    public static Device open(Choice choice, Consumer<String> notes) {
        Device device = new Device(choice.kind, notes);
        if (choice.kind != Kind.CPU) {
            try {
                device.backend = CudaBackend.open(choice.number);
                notes.accept("running on CUDA device " + choice.number + ", " + device.hardware());
            } catch (DeviceFailure e) {
                device.fallBack("running on the CPU, since ", e);
            }
        }
        return device;
    }

    /** The name of the backend that is in use now. */
    public String name() {
        return backend.name();
    }

    public String hardware() {
        return backend.hardware();
    }

    /** Runs a task in a scope of its own. If the card fails, the task may be run again, on the CPU. */
    public <T> T run(Function<Backend, T> task) {
        try (Backend scope = backend.scope()) {
            return task.apply(scope);
        } catch (DeviceFailure e) {
            fallBack("going on with the CPU, since ", e);
            return task.apply(backend);
        }
    }

    private void fallBack(String what, DeviceFailure cause) {
        if (kind == Kind.CUDA) {
            throw new ResourceException("solver.backend = \"cuda\": " + cause.getMessage(), cause);
        }
        close();
        notes.accept(what + cause.getMessage());
        backend = new CpuBackend();
    }

    @Override
    public void close() {
        try {
            backend.close();
        } catch (DeviceFailure e) {
            // The results are on the host by now, and destroying the context has freed the card.
            notes.accept("while the card was released, " + e.getMessage());
        }
    }
}
