package brinkopt.linalg.cuda;

import static brinkopt.linalg.cuda.DeviceVector.scalar;
import static jcuda.cudaDataType.CUDA_R_32F;
import static jcuda.cudaDataType.CUDA_R_64F;
import static jcuda.jcusparse.cusparseIndexBase.CUSPARSE_INDEX_BASE_ZERO;
import static jcuda.jcusparse.cusparseIndexType.CUSPARSE_INDEX_32I;
import static jcuda.jcusparse.cusparseOperation.CUSPARSE_OPERATION_NON_TRANSPOSE;
import static jcuda.jcusparse.cusparseOrder.CUSPARSE_ORDER_ROW;
import static jcuda.jcusparse.cusparseSpMMAlg.CUSPARSE_SPMM_CSR_ALG2;
import static jcuda.jcusparse.cusparseSpMVAlg.CUSPARSE_SPMV_CSR_ALG2;

import brinkopt.linalg.Vector;
import jcuda.Pointer;
import jcuda.jcusparse.JCusparse;
import jcuda.jcusparse.cusparseConstSpMatDescr;
import jcuda.jcusparse.cusparseDnMatDescr;
import jcuda.jcusparse.cusparseDnVecDescr;
import jcuda.jcusparse.cusparseHandle;
import jcuda.jcusparse.cusparseSpMatDescr;
import jcuda.jcusparse.cusparseStatus;
import jcuda.runtime.cudaStream_t;

/** cuSPARSE, on the card's stream. CUDA 12 and 13 both ship its version 12. */
final class SparseLibrary {
    /** y = alpha A x + beta y. */
    interface Product {
        void run(double alpha, Vector x, double beta, Vector y);
    }

    /** No product here transposes. */
    private static final int PLAIN = CUSPARSE_OPERATION_NON_TRANSPOSE;

    /** The reproducible algorithm for one vector, and the one meant for several that are interleaved. */
    private static final int FOR_ONE = CUSPARSE_SPMV_CSR_ALG2;

    private static final int FOR_SEVERAL = CUSPARSE_SPMM_CSR_ALG2;

    private final Card card;
    private final cusparseHandle handle = new cusparseHandle();
    final int version;

    SparseLibrary(Card card, Cleanup cleanup) {
        this.card = card;
        int code = Bindings.firstCall(Library.SPARSE, () -> JCusparse.cusparseCreate(handle));
        if (code != 0) {
            // Without a handle its version cannot be asked for, and the file has the same name in CUDA 12 and 13.
            card.requireDriverFor(
                    13,
                    "a cuSPARSE of CUDA 13, which may be why cusparseCreate failed with "
                            + cusparseStatus.stringFor(code));
        }
        Status.sparse(code, "cusparseCreate");
        cleanup.add(() -> Status.sparse(JCusparse.cusparseDestroy(handle), "cusparseDestroy"));
        Status.sparse(JCusparse.cusparseSetStream(handle, new cudaStream_t(card.stream)), "cusparseSetStream");
        int[] number = new int[1];
        Status.sparse(JCusparse.cusparseGetVersion(handle, number), "cusparseGetVersion");
        version = number[0];
    }

    /** Makes the descriptors and the work space for vectors like these, so that no product allocates. */
    Product plan(DeviceMatrix matrix, Vector x, Vector y) {
        cusparseSpMatDescr a = new cusparseSpMatDescr();
        Status.sparse(
                JCusparse.cusparseCreateCsr(
                        a,
                        matrix.pattern.rows(),
                        matrix.pattern.columns(),
                        matrix.pattern.entries(),
                        matrix.pattern.starts().pointer,
                        matrix.pattern.indices().pointer,
                        at(matrix.values()),
                        CUSPARSE_INDEX_32I,
                        CUSPARSE_INDEX_32I,
                        CUSPARSE_INDEX_BASE_ZERO,
                        type(y)),
                "cusparseCreateCsr");
        matrix.owner.add(() -> Status.sparse(JCusparse.cusparseDestroySpMat(a.asConst()), "cusparseDestroySpMat"));
        return matrix.width == 1
                ? withOne(a.asConst(), x, y, matrix.owner)
                : withSeveral(a.asConst(), matrix.width, x, y, matrix.owner);
    }

    private Product withOne(cusparseConstSpMatDescr a, Vector firstX, Vector firstY, Cleanup owner) {
        cusparseDnVecDescr in = vector(firstX, owner);
        cusparseDnVecDescr out = vector(firstY, owner);
        int type = type(firstY);
        Pointer one = scalar(1, firstY);
        long[] bytes = new long[1];
        Status.sparse(
                JCusparse.cusparseSpMV_bufferSize(handle, PLAIN, one, a, in.asConst(), one, out, type, FOR_ONE, bytes),
                "cusparseSpMV_bufferSize");
        Pointer work = card.allocate(bytes[0], owner).pointer;
        return (alpha, x, beta, y) -> {
            Status.sparse(JCusparse.cusparseDnVecSetValues(in, at(x)), "cusparseDnVecSetValues");
            Status.sparse(JCusparse.cusparseDnVecSetValues(out, at(y)), "cusparseDnVecSetValues");
            Status.sparse(
                    JCusparse.cusparseSpMV(
                            handle,
                            PLAIN,
                            scalar(alpha, y),
                            a,
                            in.asConst(),
                            scalar(beta, y),
                            out,
                            type,
                            FOR_ONE,
                            work),
                    "cusparseSpMV");
        };
    }

    private Product withSeveral(cusparseConstSpMatDescr a, int width, Vector firstX, Vector firstY, Cleanup owner) {
        cusparseDnMatDescr in = interleaved(firstX, width, owner);
        cusparseDnMatDescr out = interleaved(firstY, width, owner);
        int type = type(firstY);
        Pointer one = scalar(1, firstY);
        long[] bytes = new long[1];
        Status.sparse(
                JCusparse.cusparseSpMM_bufferSize(
                        handle, PLAIN, PLAIN, one, a, in.asConst(), one, out, type, FOR_SEVERAL, bytes),
                "cusparseSpMM_bufferSize");
        Pointer work = card.allocate(bytes[0], owner).pointer;
        return (alpha, x, beta, y) -> {
            Status.sparse(JCusparse.cusparseDnMatSetValues(in, at(x)), "cusparseDnMatSetValues");
            Status.sparse(JCusparse.cusparseDnMatSetValues(out, at(y)), "cusparseDnMatSetValues");
            Pointer factor = scalar(alpha, y);
            Status.sparse(
                    JCusparse.cusparseSpMM(
                            handle,
                            PLAIN,
                            PLAIN,
                            factor,
                            a,
                            in.asConst(),
                            scalar(beta, y),
                            out,
                            type,
                            FOR_SEVERAL,
                            work),
                    "cusparseSpMM");
        };
    }

    private static cusparseDnVecDescr vector(Vector x, Cleanup owner) {
        cusparseDnVecDescr vector = new cusparseDnVecDescr();
        Status.sparse(JCusparse.cusparseCreateDnVec(vector, x.size(), at(x), type(x)), "cusparseCreateDnVec");
        owner.add(() -> Status.sparse(JCusparse.cusparseDestroyDnVec(vector.asConst()), "cusparseDestroyDnVec"));
        return vector;
    }

    private static cusparseDnMatDescr interleaved(Vector x, int width, Cleanup owner) {
        cusparseDnMatDescr matrix = new cusparseDnMatDescr();
        Status.sparse(
                JCusparse.cusparseCreateDnMat(
                        matrix, x.size() / width, width, width, at(x), type(x), CUSPARSE_ORDER_ROW),
                "cusparseCreateDnMat");
        owner.add(() -> Status.sparse(JCusparse.cusparseDestroyDnMat(matrix.asConst()), "cusparseDestroyDnMat"));
        return matrix;
    }

    private static Pointer at(Vector x) {
        return DeviceVector.of(x).pointer;
    }

    private static int type(Vector x) {
        return DeviceVector.isSingle(x) ? CUDA_R_32F : CUDA_R_64F;
    }
}
