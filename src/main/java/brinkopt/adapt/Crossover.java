package brinkopt.adapt;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Says from which size on an iterative method is faster than a direct one, where their ranges of times part. */
public final class Crossover {
    /** The range that a single solve is taken to have, as a factor either way. Repeats differ by about that. */
    private static final double SINGLE = 1.25;

    private Crossover() {}

    /** A sentence for each pair of an iterative and a direct contender. */
    public static List<String> verdicts(List<Trial> trials) {
        Map<String, List<Trial>> byContender = trials.stream()
                .collect(Collectors.groupingBy(Trial::contender, LinkedHashMap::new, Collectors.toList()));
        List<String> verdicts = new ArrayList<>();
        for (List<Trial> iterative : byContender.values()) {
            for (List<Trial> direct : byContender.values()) {
                if (iterative.get(0).method().isIterative()
                        && !direct.get(0).method().isIterative()
                        && !direct.get(0).backend().equals("cuda")) {
                    verdicts.add(verdict(iterative, direct));
                }
            }
        }
        return verdicts;
    }

    private static String verdict(List<Trial> iterative, List<Trial> direct) {
        int count = Math.min(iterative.size(), direct.size());
        while (count > 1
                && iterative.get(count - 1).cost() == null
                && direct.get(count - 1).cost() == null) {
            count--;
        }
        int from = count;
        while (from > 0 && beats(iterative.get(from - 1), direct.get(from - 1))) {
            from--;
        }
        String first = iterative.get(0).contender();
        String second = direct.get(0).contender();
        if (from == count) {
            String at = " at " + iterative.get(count - 1).ndof() + " unknowns";
            return beats(direct.get(count - 1), iterative.get(count - 1))
                    ? first + " is not faster than " + second + at + "."
                    : "Neither " + first + " nor " + second + " is clearly faster" + at + ": their times overlap.";
        }
        int slower = from - 1;
        while (slower >= 0 && !beats(direct.get(slower), iterative.get(slower))) {
            slower--;
        }
        String below = slower >= 0
                ? ", and slower at " + iterative.get(slower).ndof()
                : from > 0 ? ", and nowhere clearly slower" : "";
        return first + " is faster than " + second + (from == 0 ? " on every mesh," : "") + " from "
                + iterative.get(from).ndof() + " unknowns on" + below + ".";
    }

    /** Whether the slowest solve of one was faster than the fastest of the other. */
    private static boolean beats(Trial one, Trial other) {
        Trial.Cost own = one.cost();
        Trial.Cost rival = other.cost();
        return own != null
                && (rival == null
                        || own.times().most() * slack(own) < rival.times().least() / slack(rival));
    }

    private static double slack(Trial.Cost cost) {
        return cost.times().solves() > 1 ? 1 : SINGLE;
    }
}
