package brinkopt.report;

import brinkopt.runtime.Text;

/** Elements of a figure. Everything that goes in as text is escaped. */
final class Svg {
    private final StringBuilder body = new StringBuilder();

    static String escape(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;")
                .replaceAll("[\\p{Cc}&&[^\\n\\t]]", "?");
    }

    /** Markup, whose arguments are numbers or safe already. */
    @SuppressWarnings("AnnotateFormatMethod")
    void add(String template, Object... arguments) {
        body.append(Text.format(template, arguments)).append('\n');
    }

    /** The anchor is start, middle or end. */
    void text(double x, double y, String anchor, String text) {
        add("<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>", x, y, anchor, escape(text));
    }

    void upright(double x, double y, String text) {
        add("<text transform='translate(%.1f %.1f) rotate(-90)' text-anchor='middle'>%s</text>", x, y, escape(text));
    }

    void line(double x1, double y1, double x2, double y2, String colour, double thickness, String dashes) {
        add(
                "<line x1='%.1f' y1='%.1f' x2='%.1f' y2='%.1f' stroke='%s' stroke-width='%.1f' stroke-dasharray='%s'/>",
                x1, y1, x2, y2, colour, thickness, dashes);
    }

    @Override
    public String toString() {
        return body.toString();
    }
}
