package brinkopt.linalg.cuda;

import static jcuda.cudaDataType.CUDA_R_64F;
import static jcuda.jcusparse.cusparseIndexBase.CUSPARSE_INDEX_BASE_ZERO;
import static jcuda.jcusparse.cusparseIndexType.CUSPARSE_INDEX_32I;
import static jcuda.jcusparse.cusparseOperation.CUSPARSE_OPERATION_NON_TRANSPOSE;
import static jcuda.jcusparse.cusparseSpMVAlg.CUSPARSE_SPMV_CSR_ALG2;

import jcuda.Pointer;
import jcuda.jcusparse.JCusparse;
import jcuda.jcusparse.cusparseDnVecDescr;
import jcuda.jcusparse.cusparseHandle;
import jcuda.jcusparse.cusparseSpMatDescr;
import jcuda.runtime.cudaStream_t;

/** cuSPARSE, on the card's stream. CUDA 12 and 13 both ship its version 12. */
final class SparseLibrary {
    /** y = alpha A x + beta y. */
    interface Product {
        void run(double alpha, Buffer x, double beta, Buffer y);
    }

    private final Card card;
    private final cusparseHandle handle = new cusparseHandle();
    final int version;

    SparseLibrary(Card card, Cleanup cleanup) {
        this.card = card;
        try {
            Status.sparse(JCusparse.cusparseCreate(handle), "cusparseCreate");
        } catch (LinkageError e) {
            throw Status.missing("cuSPARSE", "libcusparse.so.12", "cusparse64_12.dll", "; install CUDA 12 or 13", e);
        }
        cleanup.add(() -> Status.sparse(JCusparse.cusparseDestroy(handle), "cusparseDestroy"));
        Status.sparse(JCusparse.cusparseSetStream(handle, new cudaStream_t(card.stream)), "cusparseSetStream");
        int[] number = new int[1];
        Status.sparse(JCusparse.cusparseGetVersion(handle, number), "cusparseGetVersion");
        version = number[0];
    }

    /** Makes the descriptors and the work space now, so that no product allocates. ALG2 is the reproducible one. */
    Product plan(DeviceMatrix.Structure structure, Buffer values, Cleanup owner) {
        cusparseSpMatDescr a = new cusparseSpMatDescr();
        Status.sparse(
                JCusparse.cusparseCreateCsr(
                        a,
                        structure.rows(),
                        structure.columns(),
                        structure.entries(),
                        structure.starts().pointer,
                        structure.indices().pointer,
                        values.pointer,
                        CUSPARSE_INDEX_32I,
                        CUSPARSE_INDEX_32I,
                        CUSPARSE_INDEX_BASE_ZERO,
                        CUDA_R_64F),
                "cusparseCreateCsr");
        owner.add(() -> Status.sparse(JCusparse.cusparseDestroySpMat(a.asConst()), "cusparseDestroySpMat"));
        cusparseDnVecDescr in = denseVector(structure.columns(), values, owner);
        cusparseDnVecDescr out = denseVector(structure.rows(), values, owner);
        long[] bytes = new long[1];
        Status.sparse(
                JCusparse.cusparseSpMV_bufferSize(
                        handle,
                        CUSPARSE_OPERATION_NON_TRANSPOSE,
                        scalar(1),
                        a.asConst(),
                        in.asConst(),
                        scalar(1),
                        out,
                        CUDA_R_64F,
                        CUSPARSE_SPMV_CSR_ALG2,
                        bytes),
                "cusparseSpMV_bufferSize");
        Buffer work = card.allocate(bytes[0], owner);
        return (alpha, x, beta, y) -> {
            Status.sparse(JCusparse.cusparseDnVecSetValues(in, x.pointer), "cusparseDnVecSetValues");
            Status.sparse(JCusparse.cusparseDnVecSetValues(out, y.pointer), "cusparseDnVecSetValues");
            Status.sparse(
                    JCusparse.cusparseSpMV(
                            handle,
                            CUSPARSE_OPERATION_NON_TRANSPOSE,
                            scalar(alpha),
                            a.asConst(),
                            in.asConst(),
                            scalar(beta),
                            out,
                            CUDA_R_64F,
                            CUSPARSE_SPMV_CSR_ALG2,
                            work.pointer),
                    "cusparseSpMV");
        };
    }

    /** A descriptor needs some address until the first product gives it the right one. */
    private static cusparseDnVecDescr denseVector(int size, Buffer placeholder, Cleanup owner) {
        cusparseDnVecDescr vector = new cusparseDnVecDescr();
        Status.sparse(
                JCusparse.cusparseCreateDnVec(vector, size, placeholder.pointer, CUDA_R_64F), "cusparseCreateDnVec");
        owner.add(() -> Status.sparse(JCusparse.cusparseDestroyDnVec(vector.asConst()), "cusparseDestroyDnVec"));
        return vector;
    }

    private static Pointer scalar(double value) {
        return Pointer.to(new double[] {value});
    }
}
