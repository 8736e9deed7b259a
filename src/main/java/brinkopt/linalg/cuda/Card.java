package brinkopt.linalg.cuda;

import brinkopt.linalg.DeviceFailure;
import java.nio.charset.StandardCharsets;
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
    private static final int FIRST_DRIVER = 12_000;

    final CUstream stream = new CUstream();
    final String name;
    /** Ten times the compute capability. */
    final int architecture;

    final int driverVersion;

    private long allocatedBytes;

    Card(int number, Cleanup cleanup) {
        try {
            Status.driver(JCudaDriver.cuInit(0), "the NVIDIA driver's cuInit");
        } catch (LinkageError e) {
            throw Status.missing("the NVIDIA driver", "libcuda.so.1", "nvcuda.dll", "", e);
        }
        int[] value = new int[1];
        Status.driver(JCudaDriver.cuDriverGetVersion(value), "cuDriverGetVersion");
        driverVersion = value[0];
        if (driverVersion < FIRST_DRIVER) {
            throw new DeviceFailure("the NVIDIA driver is too old for CUDA 12; install series 525 or later");
        }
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
        CUcontext context = new CUcontext();
        Status.driver(JCudaDriver.cuCtxCreate(context, 0, device), "cuCtxCreate");
        cleanup.add(() -> Status.driver(JCudaDriver.cuCtxDestroy(context), "cuCtxDestroy"));
        Status.driver(JCudaDriver.cuStreamCreate(stream, 0), "cuStreamCreate");
        cleanup.add(() -> Status.driver(JCudaDriver.cuStreamDestroy(stream), "cuStreamDestroy"));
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

    Buffer upload(double[] values, Cleanup owner) {
        Buffer buffer = allocate((long) Double.BYTES * values.length, owner);
        buffer.upload(values, values.length);
        return buffer;
    }

    Buffer upload(int[] values, Cleanup owner) {
        Buffer buffer = allocate((long) Integer.BYTES * values.length, owner);
        buffer.upload(values);
        return buffer;
    }
}
