package brinkopt.io.data.formats;

import brinkopt.io.data.rows.Samples;

/** Where a file's values lie: at points, or in the cells between them. */
interface Geometry {
    /** Of the points or of the cells. */
    int count(boolean ofCells);

    /** Three coordinates for each point, or for the centre of each cell. */
    double[] positions(boolean ofCells);

    /** Samples at the points, with the cells if those are all simplices of one kind. */
    default Samples withSimplices(Samples points) {
        return points;
    }
}
