package brinkopt.linalg.cuda;

import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.JCudaDriver;

/** An address in device memory. */
public final class Buffer {
    static final Buffer NULL = new Buffer(new CUdeviceptr());

    final CUdeviceptr pointer;
    final long address;

    Buffer(CUdeviceptr pointer) {
        this.pointer = pointer;
        this.address = new Exposed(pointer).address();
    }

    Buffer plus(long bytes) {
        return new Buffer(pointer.withByteOffset(bytes));
    }

    void upload(Pointer host, long bytes) {
        if (bytes > 0) {
            Status.driver(JCudaDriver.cuMemcpyHtoD(pointer, host, bytes), "cuMemcpyHtoD");
        }
    }

    void download(Pointer host, long bytes) {
        if (bytes > 0) {
            Status.driver(JCudaDriver.cuMemcpyDtoH(host, pointer, bytes), "cuMemcpyDtoH");
        }
    }

    /** JCuda shows addresses only to subclasses, and a struct of pointers needs them as numbers. */
    private static final class Exposed extends Pointer {
        Exposed(Pointer pointer) {
            super(pointer);
        }

        long address() {
            return getNativePointer() + getByteOffset();
        }
    }
}
