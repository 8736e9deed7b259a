package brinkopt.linalg.petsc;

import brinkopt.linalg.Halo;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.Entries;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** A halo on PETSc's ghosted vectors. Only the entries that cross between processes are copied to them. */
final class GhostHalo implements Halo {
    /** PETSc's number of each entry. Those that a process owns are consecutive, and in their order here. */
    final int[] numbers;

    final int[] owned;

    private final Petsc petsc;
    private final Consumer<Runnable> atClose;
    private final int[] ghosts;

    /** The owned entries of which others have ghosts. */
    private final int[] wanted;

    /** Where those two kinds stand in a ghosted vector, which has the owned entries and then the ghosts. */
    private final int[] wantedPlaces;

    private final int[] ghostPlaces;
    private final BitSet isGhost = new BitSet();
    private final Map<Integer, Ghosted> byWidth = new HashMap<>();

    private record Ghosted(Pointer vector, DoubleBuffer entries) {}

    GhostHalo(Petsc petsc, int[] numbers, int[] owned, Consumer<Runnable> atClose) {
        this.petsc = petsc;
        this.numbers = numbers;
        this.owned = owned;
        this.atClose = atClose;
        isGhost.set(0, numbers.length);
        Arrays.stream(owned).forEach(isGhost::clear);
        ghosts = isGhost.stream().toArray();
        ghostPlaces = IntStream.range(owned.length, numbers.length).toArray();
        Ghosted copies = ghosted(1);
        IntStream.range(0, numbers.length).forEach(place -> copies.entries.put(place, place < owned.length ? 0 : 1));
        exchange(copies, Petsc.ADD, Petsc.REVERSE);
        wantedPlaces = IntStream.range(0, owned.length)
                .filter(place -> copies.entries.get(place) > 0)
                .toArray();
        wanted = Arrays.stream(wantedPlaces).map(place -> owned[place]).toArray();
    }

    private Ghosted ghosted(int width) {
        return byWidth.computeIfAbsent(width, key -> {
            // JNA takes no empty arrays.
            int[] theirs = Arrays.copyOf(
                    Arrays.stream(ghosts).map(entry -> numbers[entry]).toArray(), ghosts.length + 1);
            Pointer vector = petsc.create(
                    "VecCreateGhostBlock",
                    petsc.world,
                    width,
                    width * owned.length,
                    Petsc.DECIDE,
                    ghosts.length,
                    theirs);
            atClose.accept(() -> petsc.destroy("Vec", vector));
            Pointer local = petsc.create("VecGhostGetLocalForm", vector);
            DoubleBuffer entries = petsc.entries(local);
            petsc.call("VecGhostRestoreLocalForm", vector, new PointerByReference(local));
            return new Ghosted(vector, entries);
        });
    }

    private void exchange(Ghosted ghosted, int mode, int direction) {
        petsc.call("VecGhostUpdateBegin", ghosted.vector, mode, direction);
        petsc.call("VecGhostUpdateEnd", ghosted.vector, mode, direction);
    }

    @Override
    public boolean owns(int entry) {
        return !isGhost.get(entry);
    }

    @Override
    public void update(Vector x) {
        int width = x.size() / numbers.length;
        Ghosted ghosted = ghosted(width);
        Entries.pack(x, width, wanted, wantedPlaces, ghosted.entries);
        exchange(ghosted, Petsc.INSERT, Petsc.FORWARD);
        Entries.unpack(ghosted.entries, ghostPlaces, x, width, ghosts);
    }

    @Override
    public void addUp(Vector x) {
        int width = x.size() / numbers.length;
        Ghosted ghosted = ghosted(width);
        Entries.pack(x, width, wanted, wantedPlaces, ghosted.entries);
        Entries.pack(x, width, ghosts, ghostPlaces, ghosted.entries);
        exchange(ghosted, Petsc.ADD, Petsc.REVERSE);
        Entries.unpack(ghosted.entries, wantedPlaces, x, width, wanted);
        update(x);
    }

    @Override
    public void dropGhosts(Vector x) {
        Entries.unpack(null, ghostPlaces, x, x.size() / numbers.length, ghosts);
    }
}
