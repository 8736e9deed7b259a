package brinkopt;

import static org.junit.jupiter.api.Assertions.assertEquals;

import brinkopt.adapt.Device;
import brinkopt.optimize.linear.Method;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ReferenceTest {
    static Stream<Arguments> cases() throws IOException {
        List<ReferenceCase> cases = ReferenceCase.all("plain");
        assertEquals(14, cases.size());
        return cases.stream().flatMap(one -> Stream.of(Method.values()).map(method -> Arguments.of(one, method)));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void agreesWithDolfinx(ReferenceCase reference, Method method) {
        Tools.requireInstalled(method);
        reference.check("solver.method=" + method, Device.Choice.CPU);
    }
}
