package brinkopt.linalg.cuda;

import brinkopt.linalg.Backend;
import brinkopt.linalg.BackendContract;
import brinkopt.linalg.KernelChoice;

class VendorContractTest extends BackendContract {
    @Override
    protected Backend open() {
        StandIns.load();
        return CudaBackend.open(0, KernelChoice.VENDOR);
    }
}
