package brinkopt.io;

import brinkopt.optimize.NewtonSnapshot;
import brinkopt.sparse.Csr;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;

/** Writes a Newton system in the Matrix Market format. */
public final class MatrixMarket {

    private MatrixMarket() {}

    /** matrix.mtx, rhs.mtx, solution.mtx and blocks.csv. */
    public static void write(OutputFolder folder, NewtonSnapshot system) {
        Csr a = system.matrix();
        OutputFiles.writeText(folder.file("matrix.mtx"), text -> {
            text.write("%%MatrixMarket matrix coordinate real general\n" + a.rows() + " " + a.rows() + " " + a.entries()
                    + "\n");
            for (int i = 0; i < a.rows(); i++) {
                for (int k = a.starts()[i]; k < a.starts()[i + 1]; k++) {
                    text.write((i + 1) + " " + (a.indices()[k] + 1) + " " + a.values()[k] + "\n");
                }
            }
        });
        writeVector(folder.file("rhs.mtx"), system.rightSide());
        writeVector(folder.file("solution.mtx"), system.step());
        OutputFiles.write(
                folder.file("blocks.csv"),
                system.blocks().blocks().stream()
                        .map(block ->
                                block.name() + "," + block.offset() + "," + (block.offset() + block.size()) + "\n")
                        .collect(Collectors.joining("", "block,start,end\n", "")));
    }

    private static void writeVector(Path file, double[] values) {
        String header = "%%MatrixMarket matrix array real general\n" + values.length + " 1\n";
        OutputFiles.write(
                file, Arrays.stream(values).mapToObj(Double::toString).collect(Collectors.joining("\n", header, "\n")));
    }
}
