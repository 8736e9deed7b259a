package brinkopt.linalg.petsc;

import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import java.nio.DoubleBuffer;
import java.util.HashMap;
import java.util.Map;

/** Sums and maxima over the processes, as scatters to a shared vector and back. They last as long as PETSc. */
final class Reductions {
    /** Longer arrays go in pieces, so that no copy of them is made. */
    private static final int LONGEST = 1 << 18;

    private record Channel(Pointer scatter, Pointer shared, DoubleBuffer own, Pointer copy, DoubleBuffer all) {}

    private final Petsc petsc;
    private final Map<Integer, Channel> channels = new HashMap<>();

    Reductions(Petsc petsc) {
        this.petsc = petsc;
    }

    /** The mode is {@link Petsc#ADD} or {@link Petsc#MAX}. */
    void reduce(double[] values, int count, int mode) {
        for (int from = 0; from < count; from += LONGEST) {
            int length = Math.min(LONGEST, count - from);
            Channel channel = channels.computeIfAbsent(Integer.highestOneBit(2 * length - 1), this::open);
            for (int k = 0; k < channel.own.capacity(); k++) {
                channel.own.put(k, mode == Petsc.MAX ? Double.NEGATIVE_INFINITY : 0);
            }
            channel.all.put(0, values, from, length);
            scatter(channel.scatter, channel.copy, channel.shared, mode, Petsc.REVERSE);
            scatter(channel.scatter, channel.shared, channel.copy, Petsc.INSERT, Petsc.FORWARD);
            channel.all.get(0, values, from, length);
        }
    }

    private Channel open(int length) {
        Pointer shared = petsc.create("VecCreateMPI", petsc.world, Petsc.DECIDE, length);
        PointerByReference scatter = new PointerByReference();
        Pointer copy = petsc.create("VecScatterCreateToAll", shared, scatter);
        return new Channel(scatter.getValue(), shared, petsc.entries(shared), copy, petsc.entries(copy));
    }

    private void scatter(Pointer scatter, Pointer from, Pointer to, int mode, int direction) {
        petsc.call("VecScatterBegin", scatter, from, to, mode, direction);
        petsc.call("VecScatterEnd", scatter, from, to, mode, direction);
    }
}
