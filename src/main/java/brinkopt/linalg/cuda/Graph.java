package brinkopt.linalg.cuda;

import jcuda.driver.CUgraph;
import jcuda.driver.CUgraphExec;
import jcuda.driver.CUstreamCaptureMode;
import jcuda.driver.JCudaDriver;

/** Work that was recorded once and is launched as a whole, so that small kernels do not each wait for the host. */
final class Graph {
    private final Card card;
    private final CUgraphExec executable = new CUgraphExec();

    Graph(Card card, Runnable work, Cleanup owner) {
        this.card = card;
        CUgraph graph = new CUgraph();
        Status.driver(
                JCudaDriver.cuStreamBeginCapture(card.stream, CUstreamCaptureMode.CU_STREAM_CAPTURE_MODE_THREAD_LOCAL),
                "cuStreamBeginCapture");
        int ended;
        try {
            work.run();
        } finally {
            // After a failure too: nothing can be freed while the stream is being recorded.
            ended = JCudaDriver.cuStreamEndCapture(card.stream, graph);
            if (ended == 0) {
                owner.add(() -> Status.driver(JCudaDriver.cuGraphDestroy(graph), "cuGraphDestroy"));
            }
        }
        Status.driver(ended, "cuStreamEndCapture");
        Status.driver(JCudaDriver.cuGraphInstantiate(executable, graph, 0), "cuGraphInstantiate");
        owner.add(() -> Status.driver(JCudaDriver.cuGraphExecDestroy(executable), "cuGraphExecDestroy"));
    }

    void launch() {
        Status.driver(JCudaDriver.cuGraphLaunch(executable, card.stream), "cuGraphLaunch");
    }
}
