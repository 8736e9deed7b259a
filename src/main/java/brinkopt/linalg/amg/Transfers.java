package brinkopt.linalg.amg;

import brinkopt.sparse.Csr;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a {@link Hierarchy} is without the values of its matrices. A {@link Multigrid} finds those on its device.
 *
 * @param patterns of the level that each interpolation comes from
 */
public record Transfers(List<Csr> interpolations, List<Csr> restrictions, List<Csr> patterns) {
    /** The same coarse levels for a finer top level, into which this matrix embeds the old one. */
    public Transfers refined(Csr embedding) {
        return from(1).after(embedding.times(interpolations.get(0)), patterns.get(0));
    }

    /** With one more step on top, to a level of this pattern. */
    public Transfers after(Csr interpolation, Csr pattern) {
        return new Transfers(
                joined(interpolation, interpolations),
                joined(interpolation.transpose(), restrictions),
                joined(pattern, patterns));
    }

    /** Without so many steps at the top. */
    public Transfers from(int level) {
        return new Transfers(
                interpolations.stream().skip(level).toList(),
                restrictions.stream().skip(level).toList(),
                patterns.stream().skip(level).toList());
    }

    public Hierarchy below(Csr fine) {
        return new Hierarchy(joined(fine, patterns), interpolations, restrictions);
    }

    static List<Csr> joined(Csr first, List<Csr> rest) {
        return Stream.concat(Stream.of(first), rest.stream()).toList();
    }
}
