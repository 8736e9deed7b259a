package brinkopt.linalg.cpu;

import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.linalg.Backend;
import brinkopt.linalg.BackendContract;
import brinkopt.linalg.LinearCase;
import brinkopt.optimize.linear.Method;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mockito.ArgumentMatchers;
import org.mockito.Mockito;

class CpuBackendTest extends BackendContract {
    @Override
    protected Backend open() {
        return new CpuBackend();
    }

    /** SIMD loops that are not yet compiled allocate, so this is about arrays: none of a vector's length. */
    @ParameterizedTest
    @EnumSource(names = {"GMRES", "MINRES"})
    void aKrylovSolveMakesNoVectors(Method method) {
        Backend watched = Mockito.spy(new CpuBackend());
        LinearCase system = new LinearCase(watched, Problems.config("l-shape", "mesh.cells=4"), method);
        // The first solve lets the basis of GMRES grow to its length.
        system.solve(1000);
        Mockito.doThrow(new OutOfMemoryError()).when(watched).vector(ArgumentMatchers.any(double[].class));
        assertTrue(system.solve(1000).reduction() < 1e-8);
    }
}
