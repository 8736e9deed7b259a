package brinkopt.linalg.cuda;

import brinkopt.linalg.Backend;
import brinkopt.linalg.BackendContract;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;

/** The contract again, with the stand-in's threads and blocks in reverse order. */
@Tag("long")
class ReversedContractTest extends BackendContract {
    @Override
    protected Backend open() {
        StandIns.load();
        StandIns.set("reverse", 1);
        return CudaBackend.open(0);
    }

    @AfterEach
    void runForwardsAgain() {
        StandIns.set("reverse", 0);
    }
}
