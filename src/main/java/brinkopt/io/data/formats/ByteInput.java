package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.InputFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A file's bytes through a small window, so that a large file is never in memory. Wide text comes as UTF-8. */
final class ByteInput extends InputStream {
    /** Large enough that a system call costs nothing beside the parsing. */
    private static final int WINDOW = 1 << 16;

    /** No number, name or keyword is longer. */
    private static final int MAX_WORD = 400;

    private final @Nullable FileChannel channel;
    private final int size;
    private final byte[] window;
    private final byte[] word = new byte[MAX_WORD];
    private int start;
    private int end;
    private int position;

    private ByteInput(byte[] bytes) {
        channel = null;
        window = InputFiles.decode(bytes).getBytes(StandardCharsets.UTF_8);
        size = window.length;
        end = size;
    }

    private ByteInput(FileChannel channel, int size) {
        this.channel = channel;
        this.size = size;
        window = new byte[WINDOW];
    }

    /** Of a regular file that is within the limit. */
    static ByteInput raw(Path file) throws IOException {
        return new ByteInput(FileChannel.open(file), (int) Files.size(file));
    }

    /** The same for one that may be text. */
    static ByteInput open(Path file, long limit) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return InputFiles.wideCharset(in.readNBytes(Integer.BYTES)) == null
                    ? raw(file)
                    : new ByteInput(InputFiles.bytes(file, limit));
        }
    }

    int position() {
        return position;
    }

    int remaining() {
        return size - position;
    }

    /** A place outside the file is its end. */
    ByteInput seek(long place) {
        position = place < 0 || place > size ? size : (int) place;
        return this;
    }

    /** The next byte, which stays the next, or -1 at the end. */
    int peek() {
        return (position >= start && position < end) || fill() ? window[position - start] & 0xFF : -1;
    }

    @Override
    public int read() {
        int next = peek();
        position += next < 0 ? 0 : 1;
        return next;
    }

    @Override
    public int read(byte[] into, int at, int length) {
        if (peek() < 0) {
            return length == 0 ? 0 : -1;
        }
        int count = Math.min(length, end - position);
        System.arraycopy(window, position - start, into, at, count);
        position += count;
        return count;
    }

    /** So many bytes, or as many as are left. */
    byte[] take(int count) {
        byte[] bytes = new byte[Math.min(count, remaining())];
        for (int at = 0; at < bytes.length; ) {
            at += read(bytes, at, bytes.length - at);
        }
        return bytes;
    }

    /** Moves to the next byte that is not white space, and returns it. */
    int skipBlanks() {
        while (peek() >= 0 && peek() <= ' ') {
            position++;
        }
        return peek();
    }

    /** The text up to the next white space or XML tag; empty at a tag or at the end. */
    String word() {
        return wordUpTo('<');
    }

    /** The same where there are no tags. */
    String name() {
        return wordUpTo(' ');
    }

    private String wordUpTo(char stop) {
        int length = 0;
        for (int next = skipBlanks(); next > ' ' && next != stop && length < MAX_WORD; next = peek()) {
            word[length++] = (byte) read();
        }
        return new String(word, 0, length, StandardCharsets.UTF_8);
    }

    /** Moves past the next line end of any kind, and returns the number of bytes before it, or over the limit. */
    int skipLine(int limit) {
        int first = position;
        for (int next = peek(); next >= 0 && next != '\n' && next != '\r'; next = peek()) {
            if (position++ - first > limit) {
                return limit + 1;
            }
        }
        int length = position - first;
        if (read() == '\r') {
            int after = position;
            int next = read();
            position = next == '\n' || (next == '\r' && read() == '\n') ? position : after;
        }
        return length;
    }

    /** The number of the line that holds the position, for a message. */
    int line() {
        int place = position;
        int line = 0;
        seek(0);
        do {
            skipLine(size);
            line++;
        } while (position <= place && position < size);
        seek(place);
        return line;
    }

    private boolean fill() {
        if (channel == null || position >= size) {
            return false;
        }
        try {
            int count = channel.read(ByteBuffer.wrap(window, 0, Math.min(WINDOW, size - position)), position);
            if (count <= 0) {
                throw new InputException("became shorter while it was read");
            }
            start = position;
            end = start + count;
            return true;
        } catch (IOException e) {
            throw new InputException(InputFiles.cause(e), e);
        }
    }

    @Override
    public void close() {
        try {
            if (channel != null) {
                channel.close();
            }
        } catch (IOException e) {
            throw new InputException(InputFiles.cause(e), e);
        }
    }
}
