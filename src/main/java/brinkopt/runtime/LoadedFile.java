package brinkopt.runtime;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/** The file that a native function was loaded from. Its name often has more of the version than the library tells. */
public final class LoadedFile {
    private LoadedFile() {}

    /** With links resolved. Empty where the system does not say. */
    public static Optional<Path> of(Pointer function) {
        // Dl_info has four pointers, of which the first is the file's name.
        try (com.sun.jna.Memory info = new com.sun.jna.Memory(4L * Native.POINTER_SIZE)) {
            int found = NativeLibrary.getProcess().getFunction("dladdr").invokeInt(new Object[] {function, info});
            return found == 0
                    ? Optional.empty()
                    : Optional.of(Path.of(info.getPointer(0).getString(0)).toRealPath());
        } catch (LinkageError | IOException e) {
            return Optional.empty();
        }
    }
}
