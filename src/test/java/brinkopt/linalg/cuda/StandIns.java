package brinkopt.linalg.cuda;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import brinkopt.Tools;
import brinkopt.adapt.Device;
import brinkopt.linalg.KernelChoice;
import com.sun.jna.NativeLibrary;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Gives the CUDA tests a card: the real one if there is one, else the stand-in libraries of src/test/cuda. */
final class StandIns {
    static final Device.Choice CUDA = new Device.Choice(Device.Kind.CUDA, 0, KernelChoice.OWN);
    static final Device.Choice VENDOR = new Device.Choice(Device.Kind.CUDA, 0, KernelChoice.VENDOR);
    static final Path FOLDER = Path.of("target", "stand-ins").toAbsolutePath();
    static final boolean REAL = Tools.works("nvidia-smi", "-L");

    private static NativeLibrary driver;

    private StandIns() {}

    static synchronized void load() {
        if (REAL || driver != null) {
            return;
        }
        boolean linux = System.getProperty("os.name").equals("Linux")
                && System.getProperty("os.arch").equals("amd64");
        Tools.require(linux && Tools.works("g++", "--version"), "a GPU, or g++ on x86-64 Linux for the CUDA stand-ins");
        Tools.run(new ProcessBuilder("src/test/cuda/build", FOLDER.toString())).succeeded();
        // Once loaded, a library answers to its name, so the bindings find these.
        for (String name : List.of("libcuda.so.1", "libcusparse.so.12", "libcublas.so.12", "libnvrtc.so.12")) {
            System.load(FOLDER.resolve(name).toString());
        }
        driver = NativeLibrary.getInstance("libcuda.so.1");
    }

    /** For tests that count or inject, which a real card does not allow. */
    static void loadStandInsOnly() {
        assumeTrue(!REAL, "needs the stand-ins' counters");
        load();
    }

    static long get(String counter) {
        return driver.getFunction("standInGet").invokeLong(new Object[] {counter});
    }

    static void set(String counter, long value) {
        if (driver != null) {
            driver.getFunction("standInSet").invokeVoid(new Object[] {counter, value});
        }
    }

    /** As a new process would find them. */
    static void reset() {
        List.of("fault", "failAllocation", "failLaunch", "failInit", "failBlas", "failSparse", "reverse", "trace")
                .forEach(name -> set(name, 0));
        Map.of("capacity", 8L << 30, "driver", 12_060L, "compiler", 12L, "architecture", 75L)
                .forEach(StandIns::set);
    }

    /** The lines of the trace since the last call. */
    static String trace() {
        return driver.getFunction("standInTrace").invokeString(new Object[0], false);
    }

    static boolean hostCanRead(long address) {
        return driver.getFunction("standInReadable").invokeInt(new Object[] {address}) != 0;
    }
}
