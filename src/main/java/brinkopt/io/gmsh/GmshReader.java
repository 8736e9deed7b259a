package brinkopt.io.gmsh;

import brinkopt.error.InputException;
import brinkopt.io.InputFiles;
import brinkopt.mesh.Mesh;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Reads a mesh that Gmsh wrote: MSH 2.2, 4.0 or 4.1, as text or binary. */
public final class GmshReader {
    public static final long MAX_BYTES = 2_000_000_000L;

    private final Cursor in;
    private final GmshContent content = new GmshContent();
    private final Map<List<Integer>, Set<Integer>> groupsOfEntity = new HashMap<>();
    private final Map<Integer, Set<Integer>> singleGroups = new HashMap<>();
    /** Ten times the version; zero before the header. */
    private int version;

    private boolean binary;
    private boolean periodic;

    private GmshReader(byte[] bytes) {
        boolean wide = InputFiles.wideCharset(bytes) != null;
        in = new Cursor(wide ? InputFiles.decode(bytes).getBytes(StandardCharsets.UTF_8) : bytes);
    }

    /** The notes are things that the user should know, but that are no errors. */
    public static Mesh read(Path file, Consumer<String> notes) {
        byte[] bytes = InputFiles.bytes(file, MAX_BYTES);
        try {
            return parse(bytes, note -> notes.accept(file + ": " + note));
        } catch (InputException e) {
            throw e.at(file);
        }
    }

    static Mesh parse(byte[] bytes, Consumer<String> notes) {
        GmshReader reader = new GmshReader(bytes);
        for (String section = reader.in.nextSection(); section != null; section = reader.in.nextSection()) {
            reader.readSection(section);
        }
        if (reader.version == 0) {
            throw notAMesh();
        }
        Mesh mesh = reader.content.build(notes);
        Contacts.check(mesh, notes);
        if (reader.periodic) {
            notes.accept(
                    "the mesh has periodic sides, but the flow is not made periodic: they are walls unless they get"
                            + " a boundary condition, such as a pressure or slip");
        }
        return mesh;
    }

    private static InputException notAMesh() {
        return new InputException("is not a Gmsh mesh: it does not start with $MeshFormat."
                + " Mesh a .geo file with gmsh -2 or gmsh -3, and save with -format msh41");
    }

    private void readSection(String section) {
        if (version == 0 && List.of("NOD", "Nodes", "Elements").contains(section)) {
            throw notAMesh();
        }
        switch (section) {
            case "MeshFormat" -> readFormat();
            case "PhysicalNames" -> readNames();
            case "Entities", "PartitionedEntities" -> readEntities(section.startsWith("P"));
            case "Nodes", "ParametricNodes" -> readNodes(section.startsWith("P"));
            case "Elements" -> readElements();
            case "Periodic" -> {
                periodic |= binary || in.size() > 0;
                in.skipSection();
                return;
            }
            default -> {
                in.skipSection();
                return;
            }
        }
        in.endSection();
    }

    private void readFormat() {
        double number = in.real();
        version = (int) Math.round(10 * number);
        if (version != 40 && version != 41 && (version < 20 || version > 22)) {
            throw in.error("version " + number + " of the format is not supported; save with gmsh -format msh41");
        }
        binary = in.integer() != 0;
        int size = in.integer();
        if (binary && size != Long.BYTES && (size != Integer.BYTES || version != 41)) {
            throw in.error("a data size of " + size + " is not supported; save the mesh as text");
        }
        if (binary) {
            in.readByteOrder(size);
        }
    }

    private void readNames() {
        for (int k = in.count(in.integer(), 3); k > 0; k--) {
            int dimension = in.integer();
            int number = in.integer();
            String name = InputFiles.decode(in.restOfLine()).strip();
            content.name(dimension, number, name.replaceAll("^\"|\"$", ""));
        }
    }

    private void beginData() {
        if (binary) {
            in.beginBinary();
        }
    }

    private void readEntities(boolean partitioned) {
        beginData();
        if (partitioned) {
            in.size();
            skipIntegers(2L * in.count(in.size(), 2));
        }
        int[] counts = new int[4];
        Arrays.setAll(counts, dimension -> in.count(in.size(), 5));
        for (int dimension = 0; dimension < counts.length; dimension++) {
            for (int k = 0; k < counts[dimension]; k++) {
                readEntity(dimension, partitioned);
            }
        }
    }

    private void readEntity(int dimension, boolean partitioned) {
        int tag = in.integer();
        int parentDimension = partitioned ? in.integer() : dimension;
        if (partitioned) {
            in.integer();
            skipIntegers(in.size());
        }
        skipReals(dimension == 0 && version == 41 ? 3 : 6);
        Set<Integer> physical = new HashSet<>();
        for (int k = in.count(in.size(), 1); k > 0; k--) {
            physical.add(Math.abs(in.integer()));
        }
        // A cut between partitions repeats the groups of the entity that it goes through.
        groupsOfEntity.put(List.of(dimension, tag), parentDimension == dimension ? Set.copyOf(physical) : Set.of());
        skipIntegers(dimension == 0 ? 0 : in.size());
    }

    private void readNodes(boolean parametric) {
        if (version < 40) {
            int count = in.count(in.size(), 4);
            beginData();
            for (int k = 0; k < count; k++) {
                content.readNode(in.integer(), in);
                if (parametric) {
                    int dimension = in.integer();
                    in.integer();
                    skipReals(dimension == 3 ? 0 : dimension);
                }
            }
            return;
        }
        for (int blocks = readBlockCount(); blocks > 0; blocks--) {
            int dimension = readEntityKey().get(0);
            int parameters = in.integer() == 0 ? 0 : dimension;
            long[] tags = new long[in.count(in.size(), 4)];
            if (version == 41) {
                Arrays.setAll(tags, k -> in.size());
            }
            for (long tag : tags) {
                content.readNode(version == 41 ? tag : in.integer(), in);
                skipReals(parameters == 3 && version == 40 ? 0 : parameters);
            }
        }
    }

    private void readElements() {
        if (version < 40) {
            readListedElements();
            return;
        }
        for (int blocks = readBlockCount(); blocks > 0; blocks--) {
            Set<Integer> physical = groupsOfEntity.getOrDefault(readEntityKey(), Set.of());
            ElementType type = ElementType.of(in.integer(), in);
            for (int k = in.count(in.size(), 1 + type.nodes()); k > 0; k--) {
                if (version == 41) {
                    in.size();
                } else {
                    in.integer();
                }
                content.readElement(type, physical, version == 41, in);
            }
        }
    }

    /** MSH 2: each element has its own tags, the first of which is its group. Binary files put a header before runs. */
    private void readListedElements() {
        int left = in.count(in.size(), 4);
        beginData();
        while (left > 0) {
            skipIntegers(binary ? 0 : 1);
            ElementType type = ElementType.of(in.integer(), in);
            int run = binary ? in.count(in.integer(), 2) : 1;
            int tags = in.count(in.integer(), 1);
            for (int k = 0; k < run; k++, left--) {
                skipIntegers(binary ? 1 : 0);
                int group = tags == 0 ? 0 : Math.abs(in.integer());
                skipIntegers(Math.max(0, tags - 1));
                content.readElement(
                        type, singleGroups.computeIfAbsent(group, g -> g == 0 ? Set.of() : Set.of(g)), false, in);
            }
        }
    }

    private int readBlockCount() {
        beginData();
        int blocks = in.count(in.size(), 4);
        in.count(in.size(), 2);
        if (version == 41) {
            in.size();
            in.size();
        }
        return blocks;
    }

    /** An entity's dimension and tag, which 4.0 writes the other way round. */
    private List<Integer> readEntityKey() {
        int first = in.integer();
        int second = in.integer();
        return version == 41 ? List.of(first, second) : List.of(second, first);
    }

    private void skipIntegers(long count) {
        for (int k = in.count(count, 1); k > 0; k--) {
            in.integer();
        }
    }

    private void skipReals(int count) {
        for (int k = in.count(count, 1); k > 0; k--) {
            in.real();
        }
    }
}
