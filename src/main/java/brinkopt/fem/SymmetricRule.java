package brinkopt.fem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A rule of degree 12 on the tetrahedron with 128 points, where the collapsed one has 343. Its numbers solve the 34
 * equations for the moments of symmetric polynomials.
 */
final class SymmetricRule {
    static final int DEGREE = 12;

    /** A weight and barycentric coordinates. Each order of those gives a point. */
    private static final double[][] ORBITS = {
        {0.00918990064309434, 0.32811576261554865, 0.32811576261554865, 0.32811576261554865, 0.015652712153354096},
        {0.02553650340836201, 0.28832507083846304, 0.28832507083846304, 0.28832507083846304, 0.1350247874846109},
        {0.0207231300176949, 0.1724516100390486, 0.1724516100390486, 0.1724516100390486, 0.48264516988285416},
        {0.00040462643018539674, 0.012523339718772305, 0.012523339718772305, 0.012523339718772305, 0.962429980843683},
        {0.008419153119145172, 0.0994236697343774, 0.0994236697343774, 0.0994236697343774, 0.7017289907968678},
        {0.02001502310248902, 0.39167855470710994, 0.39167855470710994, 0.10832144529289009, 0.10832144529289009},
        {0.006287586469170865, 0.027961820598255006, 0.027961820598255006, 0.472038179401745, 0.472038179401745},
        {0.013347588666901531, 0.23403110037589883, 0.23403110037589883, 0.053817074581551265, 0.4781207246666511},
        {0.0032452852043850914, 0.025002199396786016, 0.025002199396786016, 0.10375310256927739, 0.8462424986371506},
        {0.010153683422244037, 0.07236385853235132, 0.07236385853235132, 0.6222694712146973, 0.23300281172060006},
        {0.005021017662998348, 0.13728905515161, 0.13728905515161, 0.012643299459807597, 0.7127785902369724},
        {0.0018842528621173611, 0.6846749342923809, 0.008037898310597246, 0.035529012921174184, 0.27175815447584767},
        {0.006610754996956194, 0.518906584553626, 0.3290043997134046, 0.13718051484396604, 0.014908500889003359},
    };

    static final Quadrature RULE = expanded();

    private SymmetricRule() {}

    private static Quadrature expanded() {
        List<double[]> points = new ArrayList<>();
        for (double[] orbit : ORBITS) {
            int first = points.size();
            // The four digits of an order, in base four, name the coordinates.
            for (int order = 0; order < 256; order++) {
                double[] point = orbit.clone();
                int used = 0;
                for (int k = 0; k < 4; k++) {
                    int digit = (order >> (2 * k)) & 3;
                    point[1 + k] = orbit[1 + digit];
                    used |= 1 << digit;
                }
                if (used == 15 && !contains(points.subList(first, points.size()), point)) {
                    points.add(point);
                }
            }
        }
        double[][] columns = new double[5][points.size()];
        for (int k = 0; k < 5 * points.size(); k++) {
            columns[k % 5][k / 5] = points.get(k / 5)[k % 5];
        }
        return new Quadrature(Arrays.copyOfRange(columns, 1, 5), columns[0]);
    }

    private static boolean contains(List<double[]> points, double[] point) {
        return points.stream().anyMatch(other -> Arrays.equals(other, point));
    }
}
