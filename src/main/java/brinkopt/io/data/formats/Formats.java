package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.data.rows.Samples;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.function.Consumer;

/** Chooses the reader of a file by its content, whatever its name. */
public final class Formats {
    public static final long MAX_BYTES = 2_000_000_000L;

    /** A file's kind shows within so many bytes. */
    private static final int SIGNATURE = 2000;

    private Formats() {}

    /** The notes say what was assumed. An error names the file. */
    public static Samples read(Path file, DataOptions options, Consumer<String> notes) {
        ByteInput in = ByteInput.open(file, MAX_BYTES);
        try (in) {
            return samples(file, in, options, notes);
        } catch (InputException e) {
            throw e.at(file);
        }
    }

    private static Samples samples(Path file, ByteInput in, DataOptions options, Consumer<String> notes) {
        String start = new String(in.take(SIGNATURE), StandardCharsets.ISO_8859_1);
        in.seek(0);
        if (start.isEmpty()) {
            throw new InputException("is empty");
        }
        if (start.startsWith("PK\3\4") || start.startsWith(NpyArray.MAGIC)) {
            return NumpyReader.read(file, in, options, notes);
        }
        if (start.startsWith("\u00d0\u00cf")) {
            throw NumpyReader.workbook();
        }
        if (start.startsWith("#!TDV") || start.startsWith("#!SZPLT")) {
            throw new InputException("is a binary Tecplot file; write it as ASCII data");
        }
        if (start.contains("<VTKFile")) {
            return Samples.join(VtkXmlReader.read(in).stream()
                    .map(piece -> piece.samples(options, notes))
                    .toList());
        }
        if (VtkLegacyReader.SIGNATURE.matcher(start).find()) {
            return VtkLegacyReader.read(in).samples(options, notes);
        }
        Lines lines = new Lines(in);
        return TecplotReader.read(lines, options, notes).orElseGet(() -> TableReader.read(lines, options, notes));
    }
}
