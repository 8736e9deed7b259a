package brinkopt.report;

import brinkopt.runtime.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * A plot or picture, as SVG that can stand alone or within a page.
 *
 * @param name of its file
 * @param layers one for each slice, of which one shows at a time
 * @param common what is drawn over every layer
 */
record Figure(String name, String title, int width, int height, List<Layer> layers, Svg common) {
    /** What differs from slice to slice. */
    record Layer(View.Cut cut, Svg svg) {}

    static Figure plain(String title, int width, int height, Svg svg) {
        return new Figure(title, title, width, height, List.of(new Layer(View.Cut.WHOLE, new Svg())), svg);
    }

    /** With all its layers, for a slider to choose from. */
    String inPage() {
        if (layers.size() == 1) {
            return alone(layers.get(0));
        }
        StringBuilder groups = new StringBuilder();
        for (int k = 0; k < layers.size(); k++) {
            groups.append(Text.format(
                    "<g data-slice='%d' display='%s'>%s</g>\n",
                    k, layers.get(k).cut().opens() ? "inline" : "none", titled(layers.get(k))));
        }
        return document(title, groups.toString());
    }

    /** By file name: the middle slice, and the one that the page opens with. */
    Map<String, String> files() {
        Map<String, String> files = new LinkedHashMap<>();
        for (Layer layer : layers) {
            if (layer.cut().isMiddle() || layer.cut().opens()) {
                String words = layer.cut().after(name).toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9.]+", " ");
                files.put(words.strip().replace(' ', '-') + ".svg", alone(layer));
            }
        }
        return files;
    }

    private String alone(Layer layer) {
        return document(layer.cut().after(title), titled(layer));
    }

    private String titled(Layer layer) {
        return Text.format(
                "<text x='%d' y='20' text-anchor='middle' font-size='15' font-weight='600'>%s</text>\n%s",
                width / 2, Svg.escape(layer.cut().after(title)), layer.svg());
    }

    private String document(String heading, String content) {
        return Text.format(
                "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %1$d %2$d'"
                        + " role='img' font-family='system-ui, sans-serif' font-size='12' fill='#222'>"
                        + "<title>%s</title>\n<rect width='%1$d' height='%2$d' fill='white'/>\n%s%s</svg>\n",
                width, height, Svg.escape(heading), content, common);
    }
}
