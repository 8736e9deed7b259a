package brinkopt.report;

import brinkopt.io.OutputFiles;
import brinkopt.runtime.Digest;
import brinkopt.runtime.Resources;
import brinkopt.runtime.Text;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An HTML page of figures and tables, in one file. Its script is fixed, and holds no user's text. */
public final class Page {
    private final String title;
    private final List<Supplier<Figure>> printed = new ArrayList<>();
    private final StringBuilder body = new StringBuilder();
    private final List<Figure> figures = new ArrayList<>();
    private String script = "";

    Page(String title) {
        this.title = title;
    }

    Page verdict(Verdict verdict) {
        body.append("<section class='verdict " + Text.keyword(verdict.tone()) + "'>\n")
                .append(element("p class='headline'", verdict.headline()));
        verdict.findings().forEach(text -> paragraph(text, false));
        verdict.warnings().forEach(text -> paragraph(text, true));
        verdict.notes().forEach(this::note);
        body.append("</section>\n");
        return this;
    }

    Page paragraph(String text, boolean warning) {
        body.append(element(warning ? "p class='warning'" : "p", text));
        return this;
    }

    Page note(String text) {
        body.append(element("p class='note'", text));
        return this;
    }

    Page heading(String text) {
        body.append(element("h2", text));
        return this;
    }

    Page figures(String heading, List<Figure> more) {
        return heading(heading).figures(more);
    }

    Page figures(List<Figure> more) {
        return row("", more);
    }

    /** In 3D they show only while their view is chosen. */
    Page figures(View view, List<Figure> more) {
        return row(view.isSliced() ? " data-view='" + view.name() + "'" + (view.opens() ? "" : " hidden") : "", more);
    }

    private Page row(String attributes, List<Figure> more) {
        figures.addAll(more);
        body.append("<div class='figures'").append(attributes).append(">\n");
        more.forEach(figure -> body.append(figure.inPage()));
        body.append("</div>\n");
        return this;
    }

    /** A slider for each view that has slices. They stay in sight while the content, which they move, scrolls by. */
    Page sliders(List<View> views, Runnable content) {
        body.append("<section>\n");
        if (views.get(0).isSliced()) {
            script += Resources.text("report.js").replace("\r", "");
            body.append("<form class='sliders' autocomplete='off'>\n");
            views.stream().sorted(Comparator.comparing(View::name)).forEach(this::slider);
            body.append("</form>\n");
        }
        content.run();
        body.append("</section>\n");
        return this;
    }

    /** A surface that the reader can turn, from its lists of numbers, beside some figures. */
    Page turnable(Map<String, IntStream> surface, List<Figure> legends) {
        script += Resources.text("wall.js").replace("\r", "");
        body.append("<div class='figures'>\n<canvas class='wall' width='1400' height='900' tabindex='0'"
                + " aria-label='the wall in 3D'");
        new TreeMap<>(surface)
                .forEach((name, numbers) -> body.append(" data-" + name + "='"
                        + numbers.mapToObj(String::valueOf).collect(Collectors.joining(" ")) + "'"));
        body.append("></canvas>\n");
        legends.forEach(legend -> body.append(legend.inPage()));
        body.append("</div>\n");
        return this;
    }

    private void slider(View view) {
        List<String> places = view.cuts().stream().map(View.Cut::place).toList();
        body.append(Text.format(
                "<div><label><input type='radio' name='view' value='%s'%s> <output>%s</output></label>"
                        + "<input type='range' name='%1$s' aria-label='slice along %1$s' min='0' max='%d' value='%d'"
                        + " data-places='%s'></div>\n",
                view.name(),
                view.opens() ? " checked" : "",
                places.get(view.openingCut()),
                places.size() - 1,
                view.openingCut(),
                String.join(";", places)));
    }

    Page plots(String heading, Plot... plots) {
        return figures(
                heading, Stream.of(plots).flatMap(plot -> plot.draw().stream()).toList());
    }

    /** The first row is the header. */
    Page table(String heading, List<List<String>> rows) {
        StringBuilder table = new StringBuilder("<div class='table'><table>\n");
        for (int k = 0; k < rows.size(); k++) {
            String tag = k == 0 ? "th" : "td";
            table.append(rows.get(k).stream()
                    .map(cell -> "<" + tag + ">" + Svg.escape(cell) + "</" + tag + ">")
                    .collect(Collectors.joining("", "<tr>", "</tr>\n")));
        }
        heading(heading);
        body.append(table).append("</table></div>\n");
        return this;
    }

    /** The tag may have attributes. */
    private static String element(String tag, String text) {
        return "<" + tag + ">" + Svg.escape(text) + "</" + tag.split(" ", 2)[0] + ">\n";
    }

    /** Forms for print of figures that the page has. Their files take those figures' places. */
    Page inPrint(List<Supplier<Figure>> forms) {
        printed.addAll(forms);
        return this;
    }

    public String html() {
        return Text.format(
                Resources.text("report.html"),
                Svg.escape(title),
                body,
                Resources.version(),
                script.isEmpty() ? "'none'" : "'sha256-" + digest(script) + "'",
                script.isEmpty() ? "" : "<script>" + script + "</script>");
    }

    /** On request each figure is also written by itself, into the folder figures beside the page. */
    public void write(Path file, boolean withFigures) {
        OutputFiles.write(file, html());
        Path folder = file.resolveSibling("figures");
        if (withFigures) {
            Map<String, String> files = new LinkedHashMap<>();
            Stream.concat(figures.stream(), printed.stream().map(Supplier::get))
                    .forEach(each -> files.putAll(each.files()));
            OutputFiles.createFolder(folder);
            files.forEach((name, svg) -> OutputFiles.write(folder.resolve(name), svg));
        }
    }

    /** By which the page's policy lets this one script run, and no other. */
    private static String digest(String script) {
        return Base64.getEncoder().encodeToString(Digest.of(script.getBytes(StandardCharsets.UTF_8)));
    }
}
