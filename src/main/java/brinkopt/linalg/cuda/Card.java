package brinkopt.linalg.cuda;

import brinkopt.linalg.DeviceFailure;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Vector;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import jcuda.Pointer;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdevice;
import jcuda.driver.CUdevice_attribute;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUresult;
import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;

/**
 * A card with a context of its own and one stream, both bound to the thread that opened it. The stream is a blocking
 * one, so the synchronous copies wait for the work before them and hold up the work after them.
 */
final class Card {
    /** The bindings are those of CUDA 12. */
    private static final int FIRST_CUDA = 12;

    /** The first series of drivers for each version of CUDA, from its release notes. */
    private static final Map<Integer, Integer> FIRST_SERIES = Map.of(12, 525, 13, 580);

    final CUstream stream = new CUstream();
    final String name;
    /** Ten times the compute capability. */
    final int architecture;

    final int driverVersion;
    final int multiprocessors;

    private long allocatedBytes;

    Card(int number, Cleanup cleanup) {
        initialise();
        int[] value = new int[1];
        Status.driver(JCudaDriver.cuDriverGetVersion(value), "cuDriverGetVersion");
        driverVersion = value[0];
        requireDriverFor(FIRST_CUDA, "CUDA " + FIRST_CUDA);
        Status.driver(JCudaDriver.cuDeviceGetCount(value), "cuDeviceGetCount");
        if (number >= value[0]) {
            throw new DeviceFailure(
                    "there is no device " + number + ": the driver has " + value[0] + ", numbered from 0");
        }
        CUdevice device = new CUdevice();
        Status.driver(JCudaDriver.cuDeviceGet(device, number), "cuDeviceGet");
        byte[] text = new byte[256];
        Status.driver(JCudaDriver.cuDeviceGetName(text, text.length, device), "cuDeviceGetName");
        name = new String(text, StandardCharsets.US_ASCII).split("\0", 2)[0];
        architecture = 10 * attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR, device)
                + attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR, device);
        multiprocessors = attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT, device);
        CUcontext context = new CUcontext();
        Status.driver(JCudaDriver.cuCtxCreate(context, 0, device), "cuCtxCreate");
        cleanup.add(() -> Status.driver(JCudaDriver.cuCtxDestroy(context), "cuCtxDestroy"));
        Status.driver(JCudaDriver.cuStreamCreate(stream, 0), "cuStreamCreate");
        cleanup.add(() -> Status.driver(JCudaDriver.cuStreamDestroy(stream), "cuStreamDestroy"));
    }

    private static void initialise() {
        int code = Bindings.firstCall(Library.DRIVER, () -> JCudaDriver.cuInit(0));
        if (code == CUresult.CUDA_ERROR_NO_DEVICE || code == CUresult.CUDA_ERROR_STUB_LIBRARY) {
            throw DeviceFailure.absent("the NVIDIA driver finds no card (" + CUresult.stringFor(code) + ")");
        }
        Status.driver(code, "the NVIDIA driver's cuInit");
    }

    /** Fails if the driver is older than the major version of CUDA that something belongs to. */
    void requireDriverFor(int cuda, String what) {
        if (driverVersion / 1000 < cuda) {
            throw new DeviceFailure("the NVIDIA driver is too old for " + what + "; install series "
                    + FIRST_SERIES.get(cuda) + " or later" + (cuda > FIRST_CUDA ? ", or CUDA 12's libraries" : ""));
        }
    }

    private static int attribute(int which, CUdevice device) {
        int[] value = new int[1];
        Status.driver(JCudaDriver.cuDeviceGetAttribute(value, which, device), "cuDeviceGetAttribute");
        return value[0];
    }

    long freeBytes() {
        long[] free = new long[1];
        Status.driver(JCudaDriver.cuMemGetInfo(free, new long[1]), "cuMemGetInfo");
        return free[0];
    }

    long allocatedBytes() {
        return allocatedBytes;
    }

    void synchronize() {
        Status.driver(JCudaDriver.cuStreamSynchronize(stream), "cuStreamSynchronize");
    }

    /** Uninitialised memory that lives as long as its owner. */
    Buffer allocate(long bytes, Cleanup owner) {
        CUdeviceptr pointer = new CUdeviceptr();
        int code = JCudaDriver.cuMemAlloc(pointer, Math.max(bytes, Double.BYTES));
        if (code == CUresult.CUDA_ERROR_OUT_OF_MEMORY) {
            throw DeviceFailure.outOfMemory(bytes + " more bytes are needed, and " + freeBytes() + " are free");
        }
        Status.driver(code, "cuMemAlloc");
        allocatedBytes += bytes;
        owner.add(() -> {
            allocatedBytes -= bytes;
            Status.driver(JCudaDriver.cuMemFree(pointer), "cuMemFree");
        });
        return new Buffer(pointer);
    }

    /** Uninitialised. */
    Vector vector(int size, Precision precision, Cleanup owner) {
        return new DeviceVector(allocate(DeviceVector.bytes(size, precision), owner), size, precision);
    }

    Buffer upload(double[] values, Cleanup owner) {
        Buffer buffer = allocate((long) Double.BYTES * values.length, owner);
        buffer.upload(Pointer.to(values), (long) Double.BYTES * values.length);
        return buffer;
    }

    Buffer upload(int[] values, Cleanup owner) {
        Buffer buffer = allocate((long) Integer.BYTES * values.length, owner);
        buffer.upload(Pointer.to(values), (long) Integer.BYTES * values.length);
        return buffer;
    }
}
