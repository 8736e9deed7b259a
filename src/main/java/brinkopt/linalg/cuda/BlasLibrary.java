package brinkopt.linalg.cuda;

import brinkopt.linalg.Vector;
import jcuda.Pointer;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasHandle;
import jcuda.runtime.cudaStream_t;
import org.jspecify.annotations.Nullable;

/** cuBLAS, on the card's stream, for updates of a vector in place. */
final class BlasLibrary {
    private final cublasHandle handle = new cublasHandle();
    final int version;

    private BlasLibrary(Card card, Cleanup cleanup) {
        Status.blas(JCublas2.cublasCreate(handle), "cublasCreate");
        cleanup.add(() -> Status.blas(JCublas2.cublasDestroy(handle), "cublasDestroy"));
        Status.blas(JCublas2.cublasSetStream(handle, new cudaStream_t(card.stream)), "cublasSetStream");
        int[] number = new int[1];
        Status.blas(JCublas2.cublasGetVersion(handle, number), "cublasGetVersion");
        version = number[0];
    }

    /** Null without version 12, which the bindings need and CUDA 13 does not ship. Our own kernel then serves. */
    static @Nullable BlasLibrary openIfInstalled(Card card, Cleanup cleanup) {
        try {
            return new BlasLibrary(card, cleanup);
        } catch (LinkageError e) {
            return null;
        }
    }

    /** y = factor y. */
    void scale(double factor, Vector y) {
        Status.blas(
                JCublas2.cublasDscal(
                        handle, y.size(), Pointer.to(new double[] {factor}), DeviceVector.of(y).pointer, 1),
                "cublasDscal");
    }

    /** y += factor x. */
    void axpy(double factor, Vector x, Vector y) {
        Pointer scalar = Pointer.to(new double[] {factor});
        Status.blas(
                JCublas2.cublasDaxpy(
                        handle, y.size(), scalar, DeviceVector.of(x).pointer, 1, DeviceVector.of(y).pointer, 1),
                "cublasDaxpy");
    }
}
