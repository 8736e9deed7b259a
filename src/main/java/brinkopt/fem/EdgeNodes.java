package brinkopt.fem;

import brinkopt.runtime.IntList;

/** The nodes on edges, in a list for each edge's lower vertex. Unlike a hash table, those stay in the cache. */
final class EdgeNodes {
    /** One more than where each vertex's last link starts. */
    private final int[] heads;

    /** For each edge the link before it, its other vertex and its node. */
    private final IntList links;

    EdgeNodes(int vertices, int edges) {
        links = new IntList(3 * edges);
        heads = new int[vertices];
    }

    /** The node between two vertices. An edge that has none yet gets the fresh one. */
    int between(int a, int b, int fresh) {
        int low = Math.min(a, b);
        int high = Math.max(a, b);
        for (int link = heads[low] - 1; link >= 0; link = links.get(link) - 1) {
            if (links.get(link + 1) == high) {
                return links.get(link + 2);
            }
        }
        links.add(heads[low]);
        heads[low] = links.size();
        links.add(high);
        links.add(fresh);
        return fresh;
    }
}
