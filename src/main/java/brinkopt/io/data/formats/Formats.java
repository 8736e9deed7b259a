package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.InputFiles;
import brinkopt.io.data.rows.Samples;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Notes;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** Chooses the reader of each file by its content, whatever its name, and keeps the files open until it is closed. */
public final class Formats implements AutoCloseable {
    public static final long MAX_BYTES = 2_000_000_000L;

    /** A file's kind shows within so many bytes. */
    private static final int SIGNATURE = 2000;

    /** Binary formats that are not read, by their first bytes, with what to do. */
    private static final Map<String, String> OTHERS = Map.of(
            "\u00d0\u00cf", NumpyReader.WORKBOOK,
            "#!TDV|#!SZPLT", "is a binary Tecplot file; write it as ASCII data",
            "CDF[\1\2\5]", "is a classic NetCDF file; convert it with nccopy -k nc4",
            ".{128}DICM", "is a DICOM file; convert the series to NIfTI, as dcm2niix does",
            ".{344}ni1\0|.{4}ni2\0", "is the header of a NIfTI pair; save the image as one .nii file",
            "\u0089PNG|\u00ff\u00d8\u00ff|II\\*\0|MM\0\\*|GIF8|%PDF",
                    "is a picture, not a file of velocities; export the vectors from the PIV program",
            "BZh\\d1AY|\u00fd7zXZ|7z\u00bc\u00af|\\(\u00b5/\u00fd|Rar!",
                    "is compressed otherwise than with gzip; unpack it");

    private final DataOptions options;
    private final Notes notes;
    private final Deque<Closeable> open = new ArrayDeque<>();

    /** The notes say what was assumed. */
    public Formats(DataOptions options, Notes notes) {
        this.options = options;
        this.notes = notes;
    }

    /** Images of one value a voxel are the components, in order. Other files are frames. An error names the file. */
    public Recording read(List<Path> files) {
        List<Recording> parts = new ArrayList<>();
        List<NiftiImage> images = new ArrayList<>();
        for (Path file : files) {
            HeldFile held = options.held().get(file);
            if (held == null) {
                InputFiles.requireFile(file, MAX_BYTES);
            }
            Notes named = notes.about(file);
            try {
                if (held != null) {
                    parts.add(ArrayFlow.read(held.named(), options, named).in(file));
                    continue;
                }
                Path plain = unpacked(file);
                String start = start(plain);
                if (NiftiImage.isOne(start)) {
                    images.add(NiftiImage.of(file, keep(ByteInput.raw(plain))));
                } else {
                    parts.add(recording(plain, start, named).in(file));
                }
            } catch (IOException e) {
                throw new InputException(file + ": " + InputFiles.cause(e), e);
            } catch (InputException e) {
                throw e.at(file);
            }
        }
        if (!images.isEmpty() && !parts.isEmpty()) {
            throw new InputException(files + ": NIfTI images cannot be mixed with other files");
        }
        return Recording.joined(images.isEmpty() ? parts : NiftiFlow.read(images, options, notes));
    }

    private <T extends Closeable> T keep(T resource) {
        open.push(resource);
        return resource;
    }

    private static String start(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(SIGNATURE), StandardCharsets.ISO_8859_1);
        }
    }

    /** A regular file that is not in gzip's format. Readers seek, so that of a pipe or of gzip is a private copy. */
    private Path unpacked(Path file) throws IOException {
        Path regular = Files.isRegularFile(file) ? file : copy(Files.newInputStream(file));
        if (!start(regular).startsWith("\u001f\u008b")) {
            return regular;
        }
        try (InputStream packed = Files.newInputStream(regular)) {
            return copy(new GZIPInputStream(packed, 1 << 16));
        } catch (ZipException | EOFException e) {
            throw new InputException("is a gzip file that is damaged or cut short", e);
        }
    }

    private Path copy(InputStream in) throws IOException {
        Path copy = Files.createTempFile("brinkopt", null);
        open.push(() -> Files.delete(copy));
        try (in;
                OutputStream out = Files.newOutputStream(copy)) {
            byte[] piece = new byte[1 << 16];
            long total = 0;
            for (int count = in.read(piece); count >= 0; count = in.read(piece)) {
                total += count;
                if (total > MAX_BYTES) {
                    throw new InputException(
                            "unpacks to more than the limit of " + Memory.describe((double) MAX_BYTES));
                }
                out.write(piece, 0, count);
            }
        }
        return copy;
    }

    private Recording recording(Path file, String start, Notes named) throws IOException {
        if (start.isEmpty()) {
            throw new InputException("is empty");
        }
        if (start.startsWith("PK\3\4")) {
            return ArrayFlow.read(NumpyReader.archive(file, this::keep), options, named);
        }
        if (start.startsWith(NpyArray.MAGIC)) {
            return ArrayFlow.read(List.of(NumpyReader.array(keep(ByteInput.raw(file)))), options, named);
        }
        if (HdfReader.isOne(start)) {
            return ArrayFlow.read(HdfReader.arrays(file, MatReader.isOne(start), this::keep), options, named);
        }
        if (MatReader.isOne(start)) {
            return ArrayFlow.read(MatReader.arrays(file), options, named);
        }
        OTHERS.forEach((signature, advice) -> {
            if (Pattern.compile(signature, Pattern.DOTALL).matcher(start).lookingAt()) {
                throw new InputException(advice);
            }
        });
        return ofText(keep(ByteInput.open(file, MAX_BYTES)), named);
    }

    private Recording ofText(ByteInput in, Notes named) {
        String start = new String(in.take(SIGNATURE), StandardCharsets.ISO_8859_1);
        in.seek(0);
        if (start.contains("<VTKFile")) {
            return Recording.of(Samples.join(VtkXmlReader.read(in).stream()
                    .map(piece -> piece.samples(options, named))
                    .toList()));
        }
        if (VtkLegacyReader.SIGNATURE.matcher(start).find()) {
            return Recording.of(VtkLegacyReader.read(in).samples(options, named));
        }
        if (isBinary(start)) {
            throw new InputException(
                    "is a binary file of a format that is not read; save it as a table, or as VTK, NumPy,"
                            + " MATLAB, HDF5, NetCDF-4 or NIfTI");
        }
        Lines lines = new Lines(in);
        return TecplotReader.read(lines, options, named).orElseGet(() -> TableReader.read(lines, options, named));
    }

    /** Text has hardly a control character, but for the zeros that may pad its end. One random byte in ten is one. */
    private static boolean isBinary(String start) {
        String text = start.replaceFirst("(?<=[^\0])\0+$", "");
        return 30
                        * text.chars()
                                .filter(c -> c < '\t' || (c > '\r' && c < ' ' && c != 0x1a))
                                .count()
                > text.length();
    }

    @Override
    public void close() {
        while (!open.isEmpty()) {
            try {
                open.pop().close();
            } catch (IOException e) {
                notes.inform("a temporary file was left behind: " + InputFiles.cause(e));
            }
        }
    }
}
