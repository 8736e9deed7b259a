package brinkopt.linalg.cuda;

import static brinkopt.linalg.cuda.DeviceVector.isSingle;
import static jcuda.jcublas.cublasPointerMode.CUBLAS_POINTER_MODE_DEVICE;
import static jcuda.jcublas.cublasPointerMode.CUBLAS_POINTER_MODE_HOST;
import static jcuda.jcublas.cublasSideMode.CUBLAS_SIDE_LEFT;
import static jcuda.jcublas.cublasSideMode.CUBLAS_SIDE_RIGHT;

import brinkopt.linalg.Block;
import brinkopt.linalg.Vector;
import jcuda.Pointer;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasHandle;
import jcuda.runtime.cudaStream_t;

/** cuBLAS, on the card's stream, in the precision of the result. The bindings need version 12, which CUDA 13 lacks. */
final class BlasLibrary {
    private final cublasHandle handle = new cublasHandle();
    final int version;

    BlasLibrary(Card card, Cleanup cleanup) {
        Status.blas(Bindings.firstCall(Library.BLAS, () -> JCublas2.cublasCreate(handle)), "cublasCreate");
        cleanup.add(() -> Status.blas(JCublas2.cublasDestroy(handle), "cublasDestroy"));
        Status.blas(JCublas2.cublasSetStream(handle, new cudaStream_t(card.stream)), "cublasSetStream");
        int[] number = new int[1];
        Status.blas(JCublas2.cublasGetVersion(handle, number), "cublasGetVersion");
        version = number[0];
    }

    private static Pointer at(Vector x) {
        return DeviceVector.of(x).pointer;
    }

    /** y = factor y. */
    void scale(int count, double factor, Vector y, int stride) {
        if (factor != 1) {
            Pointer scalar = DeviceVector.scalar(factor, y);
            Status.blas(
                    isSingle(y)
                            ? JCublas2.cublasSscal(handle, count, scalar, at(y), stride)
                            : JCublas2.cublasDscal(handle, count, scalar, at(y), stride),
                    "cublas scal");
        }
    }

    void copy(int count, Vector x, int xStride, Vector y, int yStride) {
        Status.blas(
                isSingle(y)
                        ? JCublas2.cublasScopy(handle, count, at(x), xStride, at(y), yStride)
                        : JCublas2.cublasDcopy(handle, count, at(x), xStride, at(y), yStride),
                "cublas copy");
    }

    /** y += factor x. */
    void axpy(int count, double factor, Vector x, int xStride, Vector y, int yStride) {
        Pointer scalar = DeviceVector.scalar(factor, y);
        Status.blas(
                isSingle(y)
                        ? JCublas2.cublasSaxpy(handle, count, scalar, at(x), xStride, at(y), yStride)
                        : JCublas2.cublasDaxpy(handle, count, scalar, at(x), xStride, at(y), yStride),
                "cublas axpy");
    }

    /** y = D x, and y may be x. Our rows are the columns of cuBLAS, but a single vector is best one long column. */
    void scaleRows(Vector diagonal, Vector x, Vector y) {
        int width = y.size() / diagonal.size();
        int side = width == 1 ? CUBLAS_SIDE_LEFT : CUBLAS_SIDE_RIGHT;
        int m = width == 1 ? y.size() : width;
        int n = y.size() / m;
        Status.blas(
                isSingle(y)
                        ? JCublas2.cublasSdgmm(handle, side, m, n, at(x), m, at(diagonal), 1, at(y), m)
                        : JCublas2.cublasDdgmm(handle, side, m, n, at(x), m, at(diagonal), 1, at(y), m),
                "cublas dgmm");
    }

    /** The sums stay on the card, so that the host waits once for all of them. */
    void dots(Block block, Vector[] vectors, Vector x, Vector sums) {
        Status.blas(JCublas2.cublasSetPointerMode(handle, CUBLAS_POINTER_MODE_DEVICE), "cublasSetPointerMode");
        int code = 0;
        for (int k = 0; k < vectors.length && code == 0; k++) {
            code = JCublas2.cublasDdot(
                    handle, block.size(), at(vectors[k]), block.stride(), at(x), block.stride(), at(sums.slice(k, 1)));
        }
        Status.blas(JCublas2.cublasSetPointerMode(handle, CUBLAS_POINTER_MODE_HOST), "cublasSetPointerMode");
        Status.blas(code, "cublasDdot");
    }
}
