package brinkopt.linalg.cuda;

import static java.util.Objects.requireNonNull;

import brinkopt.linalg.Vector;
import brinkopt.runtime.Parallel;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import jcuda.Pointer;
import jcuda.driver.CUfunction;
import jcuda.driver.CUmodule;
import jcuda.driver.JCudaDriver;

/** Compiled kernels, loaded on the card. */
public final class KernelModule {
    /** Threads a block: eight warps, which divides what a multiprocessor holds on every card since sm_75. */
    static final int BLOCK = 256;

    private final Card card;
    private final String text;
    private final CUmodule module = new CUmodule();
    private final Map<String, CUfunction> functions = new HashMap<>();

    /** Looks every kernel up at once: a driver may load it only then, which it cannot while a graph is recorded. */
    KernelModule(Card card, KernelSource source, byte[] image, Cleanup cleanup) {
        this.card = card;
        text = source.text();
        Status.driver(JCudaDriver.cuModuleLoadData(module, image), "cuModuleLoadData of " + source.file());
        cleanup.add(() -> Status.driver(JCudaDriver.cuModuleUnload(module), "cuModuleUnload"));
        Pattern.compile("__global__ void (\\w+)").matcher(text).results().forEach(match -> {
            CUfunction function = new CUfunction();
            Status.driver(JCudaDriver.cuModuleGetFunction(function, module, match.group(1)), "cuModuleGetFunction");
            functions.put(match.group(1), function);
        });
    }

    /** A struct of this module's source, with no member set yet. */
    public Struct struct(String name) {
        return new Struct(text, name);
    }

    /** Launches a thread for each of {@code count} items. The count becomes the kernel's first argument. */
    public void launch(String kernel, int count, Object... arguments) {
        launchBlocks(kernel, Parallel.chunks(count, BLOCK), count, arguments);
    }

    /** Launches so many blocks, if any. */
    void launchBlocks(String kernel, int blocks, Object first, Object... others) {
        if (blocks > 0) {
            launchGrid(
                    kernel,
                    blocks,
                    1,
                    Stream.concat(Stream.of(first), Arrays.stream(others)).toArray());
        }
    }

    /** An argument is an int, a double, a scalar, a buffer, a vector, a struct, or an array of eight-byte members. */
    void launchGrid(String kernel, int blocksX, int blocksY, Object... arguments) {
        Pointer parameters =
                Pointer.to(Arrays.stream(arguments).map(KernelModule::pointerTo).toArray(Pointer[]::new));
        CUfunction function = requireNonNull(functions.get(kernel), kernel);
        Status.driver(
                JCudaDriver.cuLaunchKernel(
                        function, blocksX, blocksY, 1, BLOCK, 1, 1, 0, card.stream, parameters, null),
                "the launch of " + kernel);
    }

    private static Pointer pointerTo(Object argument) {
        if (argument instanceof Pointer scalar) {
            return scalar;
        }
        if (argument instanceof Integer number) {
            return Pointer.to(new int[] {number});
        }
        if (argument instanceof Double number) {
            return Pointer.to(new double[] {number});
        }
        if (argument instanceof double[] numbers) {
            return Pointer.to(numbers);
        }
        if (argument instanceof long[] members) {
            return Pointer.to(members);
        }
        if (argument instanceof Struct struct) {
            return Pointer.to(struct.bytes());
        }
        return Pointer.to(
                new long[] {(argument instanceof Vector vector ? DeviceVector.of(vector) : (Buffer) argument).address});
    }
}
