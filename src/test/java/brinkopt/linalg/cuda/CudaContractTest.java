package brinkopt.linalg.cuda;

import brinkopt.linalg.Backend;
import brinkopt.linalg.BackendContract;

class CudaContractTest extends BackendContract {
    @Override
    protected Backend open() {
        StandIns.load();
        return CudaBackend.open(0);
    }
}
