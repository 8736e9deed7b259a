package brinkopt.linalg.cuda;

import brinkopt.linalg.DeviceFailure;
import java.util.function.IntFunction;
import jcuda.driver.CUresult;
import jcuda.jcublas.cublasStatus;
import jcuda.jcusparse.cusparseStatus;

/** Turns the libraries' status codes into failures. Zero is success in all of them. */
final class Status {
    private Status() {}

    static void driver(int code, String call) {
        check(code, call, CUresult::stringFor);
    }

    static void sparse(int code, String call) {
        check(code, call, cusparseStatus::stringFor);
    }

    static void blas(int code, String call) {
        check(code, call, cublasStatus::stringFor);
    }

    private static void check(int code, String call, IntFunction<String> name) {
        if (code != 0) {
            throw new DeviceFailure(call + " failed with " + name.apply(code));
        }
    }
}
