package brinkopt.adapt;

import brinkopt.error.ConvergenceException;
import brinkopt.error.InputException;
import brinkopt.error.ResourceException;
import brinkopt.linalg.Backend;
import brinkopt.linalg.DeviceFailure;
import brinkopt.linalg.KernelChoice;
import brinkopt.linalg.Team;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.linalg.petsc.PetscBackend;
import brinkopt.optimize.linear.Method;
import brinkopt.runtime.Memory;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The backend of a run. Unless CUDA was demanded, the CPU takes over when the card is missing or fails. */
public final class Device implements AutoCloseable {
    /** The backends that a user can ask for. */
    public enum Kind {
        AUTO,
        CPU,
        CUDA,
        PETSC
    }

    /** A backend and, for CUDA, the number of the card and whose kernels it runs. */
    public record Choice(Kind kind, int number, KernelChoice kernels) {
        public static final Choice CPU = new Choice(Kind.CPU, 0, KernelChoice.AUTO);

        public Choice with(Kind other) {
            return new Choice(other, number, kernels);
        }
    }

    /**
     * With fewer unknowns "auto" keeps to the CPU. An iteration on a card has some fifty kernels and two waits whatever
     * its size, and each mesh allocates and records graphs. This is an estimate, not a measurement.
     */
    private static final long CARD_FROM = 20_000;

    private final Kind kind;
    private final Consumer<String> notes;
    private final Backend cpu;
    private @Nullable Backend card;
    private Backend inUse;
    private double peakOfTeam;
    private boolean failed;

    private Device(Kind kind, Consumer<String> notes) {
        this.kind = kind;
        this.notes = notes;
        cpu = kind == Kind.PETSC ? PetscBackend.open() : new CpuBackend();
        inUse = cpu;
    }

    /** The notes say which card is used, or why none is. */
    public static Device open(Choice choice, Consumer<String> notes) {
        Device device = new Device(choice.kind, notes);
        if (choice.kind == Kind.PETSC) {
            notes.accept("running on " + device.hardware());
        } else if (choice.kind != Kind.CPU) {
            try {
                device.inUse = CudaBackend.open(choice.number, choice.kernels);
                device.card = device.inUse;
                notes.accept("running on CUDA device " + choice.number + ", " + device.hardware()
                        + (choice.kind == Kind.AUTO ? ", but on the CPU below " + CARD_FROM + " unknowns" : ""));
            } catch (DeviceFailure e) {
                device.fallBack("running on the CPU, since ", e);
            }
        }
        return device;
    }

    public Team team() {
        return cpu.team();
    }

    /** Whether processes share its work, even if there is only one. */
    public boolean isShared() {
        return kind == Kind.PETSC;
    }

    /** Throws an exception that says what to do, unless a method works here. */
    void require(Method method) {
        if (!isShared()) {
            method.requireInstalled();
        } else if (method == Method.DIRECT) {
            throw new InputException(
                    "the method \"direct\" runs on one process; with solver.backend = \"petsc\" take \"mumps\"");
        }
    }

    /** The peak resident memory of the largest process, as far as it is known. */
    public OptionalDouble peakMegabytes() {
        return Memory.peakMegabytes().stream()
                .map(own -> Math.max(own, peakOfTeam))
                .findFirst();
    }

    /** The name of the backend that ran the last task. */
    public String name() {
        return inUse.name();
    }

    public String hardware() {
        return inUse.hardware();
    }

    /**
     * Runs a task on so many unknowns in a scope of its own. If the card fails, the task may be run again, on the CPU.
     */
    public <T> T run(long unknowns, Function<Backend, T> task) {
        if (isShared()) {
            return runShared(task);
        }
        inUse = card == null || (kind == Kind.AUTO && unknowns < CARD_FROM) ? cpu : card;
        try (Backend scope = inUse.scope()) {
            return task.apply(scope);
        } catch (DeviceFailure e) {
            fallBack("going on with the CPU, since ", e);
            return task.apply(cpu);
        }
    }

    /** Releasing what processes share takes all of them, and only a failure to converge is sure to be common to all. */
    private <T> T runShared(Function<Backend, T> task) {
        Backend scope = cpu.scope();
        failed = true;
        try {
            T result = task.apply(scope);
            peakOfTeam = team().largest(Memory.peakMegabytes().orElse(0));
            failed = false;
            return result;
        } catch (ConvergenceException e) {
            failed = false;
            throw e;
        } finally {
            if (!failed) {
                scope.close();
            }
        }
    }

    private void fallBack(String what, DeviceFailure cause) {
        failed = true;
        if (kind == Kind.CUDA) {
            throw new ResourceException("solver.backend = \"cuda\": " + cause.getMessage(), cause);
        }
        close();
        inUse = cpu;
        notes.accept(what + cause.getMessage());
    }

    @Override
    public void close() {
        if (isShared() && !failed) {
            cpu.close();
        }
        try {
            if (card != null) {
                card.close();
            }
        } catch (DeviceFailure e) {
            // The results are on the host by now. After a fault every call fails again, which is no news.
            if (!failed) {
                notes.accept("while the card was released, " + e.getMessage());
            }
        } finally {
            card = null;
        }
    }
}
