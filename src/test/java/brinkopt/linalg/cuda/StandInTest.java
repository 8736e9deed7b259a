package brinkopt.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.linalg.DeviceFailure;
import brinkopt.linalg.KernelChoice;
import brinkopt.linalg.Vector;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The stand-ins must notice mistakes, or the other tests prove nothing. */
class StandInTest {
    private Cleanup cleanup;
    private Session session;

    @BeforeEach
    void open() {
        StandIns.loadStandInsOnly();
        cleanup = new Cleanup();
        session = new Session(0, KernelChoice.VENDOR, KernelCache.defaultFolder(), cleanup);
    }

    @AfterEach
    void close() {
        StandIns.reset();
        if (cleanup != null) {
            cleanup.close();
        }
    }

    @Test
    void newMemoryIsNanAndClosedToTheHost() {
        Buffer buffer = session.card.allocate(16, cleanup);
        assertFalse(StandIns.hostCanRead(buffer.address));
        assertTrue(Double.isNaN(new DeviceVector(buffer, 2).toArray()[1]));
        assertThrows(DeviceFailure.class, () -> new DeviceVector(buffer, 3).upload(new double[3]));
    }

    @Test
    void anOverrunAndAFreedPointerAreCaught() {
        Cleanup scope = cleanup.child();
        Buffer buffer = session.card.allocate(16, scope);
        session.own.vectors.launch("combine", 3, 0, new double[64], new long[64], new long[1], buffer, 0);
        assertThrows(DeviceFailure.class, () -> new DeviceVector(buffer, 2).toArray());
        assertThrows(DeviceFailure.class, scope::close);
        session.own.vectors.launch("addBlock", 1, 1.0, buffer, 1, 0.0, buffer, 1);
        assertThrows(DeviceFailure.class, session.card::synchronize);
    }

    @Test
    void aFaultInAKernelFailsEveryLaterCallAndEveryNewContext() {
        Vector x = session.sums;
        StandIns.set("failLaunch", StandIns.get("launches") + 1);
        session.own.zero(x);
        assertThrows(DeviceFailure.class, x::toArray);
        assertThrows(DeviceFailure.class, () -> session.own.zero(x));
        assertThrows(DeviceFailure.class, () -> session.card.allocate(8, cleanup));
        assertThrows(DeviceFailure.class, cleanup::close);
        assertThrows(DeviceFailure.class, () -> CudaBackend.open(0));
    }

    @Test
    void illegalLaunchesAndCapturesAreRefused() {
        Buffer buffer = session.card.allocate(16, cleanup);
        assertThrows(
                DeviceFailure.class,
                () -> session.own.vectors.launchGrid("addBlock", 1, 65_536, 1, 1.0, buffer, 1, 0.0, buffer, 1));
        assertThrows(
                DeviceFailure.class, () -> new Graph(session.card, () -> session.card.allocate(8, cleanup), cleanup));
        assertThrows(
                DeviceFailure.class,
                () -> new Graph(session.card, () -> new DeviceVector(buffer, 1).toArray(), cleanup));
    }

    @Test
    void aStructIsFilledByTheNamesAndTypesOfItsSource() {
        Struct struct = new Struct("struct A {\n  long long n; // a; b;\n  double x;\n};", "A");
        assertThrows(IllegalArgumentException.class, () -> struct.number("n", 1));
        assertThrows(NullPointerException.class, struct.number("x", 2)::bytes);
        assertArrayEquals(
                new long[] {3, Double.doubleToLongBits(2)}, struct.count("n", 3).bytes());
    }

    @Test
    void unsortedColumnsAreRefused() {
        Csr a = RowBuilder.build(64, 64, (i, row) -> List.of(0, 1).forEach(j -> row.add(j, 1)));
        Vector x = new DeviceVector(session.card.upload(new double[128], cleanup), 128);
        DeviceMatrix.upload(session, cleanup, a, 1).apply(x.slice(0, 64), x.slice(64, 64));
        a.indices()[0] = 2;
        DeviceMatrix unsorted = DeviceMatrix.upload(session, cleanup, a, 1);
        unsorted.apply(x.slice(0, 64), x.slice(64, 64));
        assertThrows(DeviceFailure.class, session.card::synchronize);
    }

    @Test
    void reverseOrderExposesARace() {
        double[][] results = new double[2][];
        for (int reverse = 0; reverse < 2; reverse++) {
            StandIns.set("reverse", reverse);
            Vector x = new DeviceVector(session.card.upload(new double[] {1, 2, 3, 4, 5, 6}, cleanup), 6);
            session.own.vectors.launch("addBlock", 4, 1.0, x, 1, 0.0, x.slice(2, 4), 1);
            results[reverse] = x.toArray();
        }
        StandIns.set("reverse", 0);
        assertFalse(Arrays.equals(results[0], results[1]));
    }
}
