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

    static Stream<Arguments> inertiaCases() throws IOException {
        List<ReferenceCase> cases = ReferenceCase.all("inertia");
        assertEquals(11, cases.size());
        // MINRES has no preconditioner for convection, so it and MUMPS take the channel alone.
        return Stream.concat(cases.stream(), ReferenceCase.all("inertia-hard").stream())
                .flatMap(one -> Stream.of(Method.values())
                        .filter(method -> method == Method.GMRES
                                || one.toString().equals("half-channel ")
                                || (method == Method.DIRECT && !one.problem().equals("obstacle")))
                        .map(method -> Arguments.of(one, method)));
    }

    @ParameterizedTest
    @MethodSource("inertiaCases")
    void agreesWithDolfinxOnInertiaAndBoundaries(ReferenceCase reference, Method method) {
        agreesWithDolfinx(reference, method);
    }
}
