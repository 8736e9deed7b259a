package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.data.rows.Samples;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Opens NumPy's files: an .npz, which is a ZIP archive of arrays, or the one array of an .npy. */
final class NumpyReader {
    private static final String SUFFIX = ".npy";

    /** Each array's header is read, and a flow needs only a few. */
    static final int MAX_ARRAYS = 1000;

    private NumpyReader() {}

    static InputException workbook() {
        return new InputException("is a workbook or an archive, not text; save the sheet as CSV");
    }

    static Samples read(Path file, ByteInput in, DataOptions options, Consumer<String> notes) {
        int size = in.remaining();
        if (in.peek() == NpyArray.MAGIC.charAt(0)) {
            return new NumpyFlow(List.of(NpyArray.of("arr_0", new Whole(in, size))), options, notes).samples();
        }
        if (!Files.isRegularFile(file)) {
            throw new InputException("is an archive, which cannot be read from a pipe");
        }
        try (ZipFile zip = new ZipFile(file.toFile())) {
            List<? extends ZipEntry> entries = entries(zip);
            if (entries.isEmpty()) {
                throw workbook();
            }
            if (entries.size() > MAX_ARRAYS) {
                throw new InputException("has more than the limit of " + MAX_ARRAYS + " arrays");
            }
            List<NpyArray> arrays = entries.stream()
                    .map(entry -> NpyArray.of(
                            entry.getName().substring(0, entry.getName().length() - SUFFIX.length()),
                            new Entry(zip, entry, size)))
                    .toList();
            return new NumpyFlow(arrays, options, notes).samples();
        } catch (IOException e) {
            throw new InputException(
                    "is a ZIP archive that is damaged or cut short; save the arrays again, or a workbook as CSV", e);
        }
    }

    private static List<? extends ZipEntry> entries(ZipFile zip) throws IOException {
        try {
            return zip.stream()
                    .filter(entry -> entry.getName().endsWith(SUFFIX))
                    .limit(MAX_ARRAYS + 1)
                    .toList();
        } catch (IllegalArgumentException e) {
            throw new IOException(e);
        }
    }

    private record Entry(ZipFile zip, ZipEntry entry, long fileSize) implements NpyArray.Source {
        @Override
        public InputStream open() throws IOException {
            InputStream in = zip.getInputStream(entry);
            if (in == null) {
                throw new IOException("an entry that cannot be found");
            }
            return new CheckedInputStream(in, new CRC32());
        }

        @Override
        public long size() {
            long ratio = entry.getMethod() == ZipEntry.STORED ? 1 : Compressor.ZLIB.bestRatio;
            return Math.min(entry.getSize(), ratio * Math.min(fileSize, entry.getCompressedSize()));
        }

        @Override
        public void verify(InputStream opened) throws IOException {
            if (opened.read() >= 0
                    || ((CheckedInputStream) opened).getChecksum().getValue() != entry.getCrc()) {
                throw new IOException("a wrong checksum");
            }
        }
    }

    private record Whole(ByteInput in, long size) implements NpyArray.Source {
        @Override
        public InputStream open() {
            return new FilterInputStream(in.seek(0)) {
                @Override
                public void close() {
                    // The file is read again for each column.
                }
            };
        }

        @Override
        public void verify(InputStream opened) throws IOException {
            if (opened.read() >= 0) {
                throw new IOException("more data than the shape has room for");
            }
        }
    }
}
