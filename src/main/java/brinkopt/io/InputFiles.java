package brinkopt.io;

import brinkopt.error.InputException;
import brinkopt.runtime.Digest;
import brinkopt.runtime.Memory;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Reads users' files, in whatever encoding an editor or an instrument saved them. */
public final class InputFiles {
    private static final Charset WINDOWS = Charset.forName("windows-1252");

    private InputFiles() {}

    /** Refuses a folder, and a file that is known to be longer than the limit. */
    public static void requireFile(Path file, long limit) {
        if (Files.isDirectory(file)) {
            throw new InputException(file + ": is a folder, not a file");
        }
        if (file.toFile().length() > limit) {
            throw tooLarge(file, limit);
        }
    }

    private static InputException tooLarge(Path file, long limit) {
        return new InputException(file + ": is larger than the limit of " + Memory.describe((double) limit));
    }

    /** The whole file, unless it is longer than the limit. */
    public static byte[] bytes(Path file, long limit) {
        requireFile(file, limit);
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = file.toFile().length() > 0 ? Files.readAllBytes(file) : in.readNBytes((int) limit + 1);
            if (bytes.length > limit) {
                throw tooLarge(file, limit);
            }
            return bytes;
        } catch (IOException e) {
            throw new InputException(file + ": " + cause(e), e);
        }
    }

    public static byte[] digest(Path file) {
        try {
            return Digest.of(file);
        } catch (IOException e) {
            throw new InputException(file + ": " + cause(e), e);
        }
    }

    /** The file as text with \n for every line end. */
    public static String text(Path file, long limit) {
        return decode(bytes(file, limit));
    }

    /** UTF-32 and UTF-16 by their mark or their zero bytes, else UTF-8, else the Western Windows code page. */
    public static String decode(byte[] bytes) {
        Charset wide = wideCharset(bytes);
        String text;
        try {
            text = wide != null
                    ? new String(bytes, wide)
                    : StandardCharsets.UTF_8
                            .newDecoder()
                            .decode(ByteBuffer.wrap(bytes))
                            .toString();
        } catch (CharacterCodingException e) {
            text = new String(bytes, WINDOWS);
        }
        int start = 0;
        while (text.startsWith("\uFEFF", start)) {
            start++;
        }
        // Old Windows programs end a file with Ctrl-Z.
        int end = Math.max(start, text.length() - (text.endsWith("\u001a") ? 1 : 0));
        return text.substring(start, end)
                .replace("\r\r\n", "\n")
                .replace("\r\n", "\n")
                .replace('\r', '\n');
    }

    /** The encoding if it takes two or four bytes a character, else null. */
    public static @Nullable Charset wideCharset(byte[] bytes) {
        if (bytes.length < 4) {
            return null;
        }
        if (bytes[2] == 0 && bytes[3] == 0 && bytes[0] != 0) {
            return Charset.forName("UTF-32LE");
        }
        if (bytes[0] == 0 && bytes[1] == 0) {
            return Charset.forName("UTF-32BE");
        }
        if (bytes[0] == 0 || (bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF)) {
            return StandardCharsets.UTF_16BE;
        }
        return bytes[1] == 0 || (bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE) ? StandardCharsets.UTF_16LE : null;
    }

    /** Why a file operation failed, without the file's name. */
    public static String cause(IOException e) {
        if (e instanceof NoSuchFileException) {
            return "no such file";
        }
        if (e instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (e instanceof FileAlreadyExistsException) {
            return "a file of that name is in the way";
        }
        return String.valueOf(
                e instanceof FileSystemException system && system.getReason() != null
                        ? system.getReason()
                        : e.getMessage());
    }
}
