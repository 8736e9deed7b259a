package brinkopt.fem;

import brinkopt.sparse.Csr;
import org.jspecify.annotations.Nullable;

/** A matrix on the velocity unknowns of both fields, as the product left right, or only the left one. */
public record Coupling(Csr left, @Nullable Csr right) {}
