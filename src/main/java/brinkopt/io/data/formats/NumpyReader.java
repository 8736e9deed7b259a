package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import java.io.Closeable;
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

    static final String WORKBOOK = "is a workbook or an archive, not text; save the sheet as CSV";

    private NumpyReader() {}

    static NamedArray array(ByteInput in) {
        return NpyArray.of("arr_0", new Whole(in, in.remaining()));
    }

    /** The consumer is given what must be closed once the arrays have been read. */
    static List<NamedArray> archive(Path file, Consumer<Closeable> open) {
        try {
            ZipFile zip = new ZipFile(file.toFile());
            open.accept(zip);
            List<? extends ZipEntry> entries = entries(zip);
            if (entries.isEmpty()) {
                throw new InputException(WORKBOOK);
            }
            ArrayFlow.requireFew(entries.size());
            long size = Files.size(file);
            return entries.stream()
                    .<NamedArray>map(entry -> NpyArray.of(
                            entry.getName().substring(0, entry.getName().length() - SUFFIX.length()),
                            new Entry(zip, entry, size)))
                    .toList();
        } catch (IOException e) {
            throw new InputException(
                    "is a ZIP archive that is damaged or cut short; save the arrays again, or a workbook as CSV", e);
        }
    }

    private static List<? extends ZipEntry> entries(ZipFile zip) throws IOException {
        try {
            return zip.stream()
                    .filter(entry -> entry.getName().endsWith(SUFFIX))
                    .limit(ArrayFlow.MAX_ARRAYS + 1)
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
