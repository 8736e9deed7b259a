package brinkopt.io.data.formats;

import brinkopt.mesh.Turns;
import java.util.Arrays;

/**
 * Where the voxels of a NIfTI image lie.
 *
 * @param sizes along its three indices
 * @param affine as its header has it
 * @param own from the indices and one to the position that was read, which differs for a slice
 * @param frame from that to the mesh's coordinates
 * @param axes along which its components lie in the mesh
 */
public record ImagePlacement(int[] sizes, double[][] affine, double[][] own, DataOptions.Frame frame, double[][] axes) {
    public ImagePlacement along(double[][] others) {
        return new ImagePlacement(sizes, affine, own, frame, others);
    }

    /** Of a point in the mesh's coordinates, or -1. */
    public int voxel(double[] point) {
        int d = point.length;
        double[] offset = new double[d];
        Arrays.setAll(
                offset,
                axis -> (point[axis] - frame.offset()[axis]) / frame.scale() * (frame.yDown() && axis == 1 ? -1 : 1)
                        - own[axis][3]);
        int voxel = 0;
        for (int index = 2; index >= 0; index--) {
            int column = index;
            double[] step = Arrays.stream(own).mapToDouble(row -> row[column]).toArray();
            long place = sizes[index] == 1 ? 0 : Math.round(Turns.along(step, offset, 0) / Turns.along(step, step, 0));
            if (place < 0 || place >= sizes[index]) {
                return -1;
            }
            voxel = voxel * sizes[index] + (int) place;
        }
        return voxel;
    }
}
