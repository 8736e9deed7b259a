package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.InputFiles;
import brinkopt.runtime.IntList;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** The tags of a VTK XML file. Each text between them stays in the file, and is replaced by its place there. */
final class XmlOutline {
    /** Enough for thousands of arrays. */
    private static final int MAX_BYTES = 4_000_000;

    private final ByteInput in;
    /** One character for each byte. */
    private final StringBuilder tags = new StringBuilder();
    /** Where each line of the outline starts in the file. */
    private final IntList lineStarts = new IntList();

    private XmlOutline(ByteInput in) {
        this.in = in;
    }

    static Element read(ByteInput in) {
        XmlOutline outline = new XmlOutline(in);
        outline.scan();
        return outline.parse();
    }

    /** Where an element's own text starts in the file, or -1 if it has none. */
    static int textOf(Element element) {
        for (Node child = element.getFirstChild(); child != null; child = child.getNextSibling()) {
            if (child instanceof org.w3c.dom.Text text && text.getData().strip().matches("\\d{1,10}")) {
                return (int) Long.parseLong(text.getData().strip());
            }
        }
        return -1;
    }

    private void scan() {
        skipText();
        while (in.peek() >= 0) {
            int start = tags.length();
            copyTag();
            if (isAt("<AppendedData", start) && !isAt("/>", tags.length() - 2)) {
                // What follows the underscore need not be valid XML, so the document is closed before it.
                in.skipBlanks();
                tags.append(in.read() == '_' ? in.position() : -1).append("</AppendedData></VTKFile>");
                return;
            }
            if (isAt("</VTKFile", start)) {
                return;
            }
            if (in.skipBlanks() != '<' && in.peek() >= 0) {
                tags.append(in.position());
                skipText();
            }
            tags.append('\n');
        }
    }

    private void skipText() {
        while (in.peek() >= 0 && in.peek() != '<') {
            in.seek(in.position() + 1L);
        }
    }

    /** A tag or a comment, as one line. */
    private void copyTag() {
        int start = tags.length();
        int quote = 0;
        lineStarts.add(in.position());
        for (int next = in.read(); next >= 0; next = in.read()) {
            tags.append(next == '\n' || next == '\r' ? ' ' : (char) next);
            if (tags.length() > MAX_BYTES) {
                throw new InputException("has more than the limit of " + MAX_BYTES + " bytes of XML tags");
            }
            if (next == '>' && (isAt("<!--", start) ? isAt("-->", tags.length() - 3) : quote == 0)) {
                return;
            }
            quote = next == quote ? 0 : quote == 0 && (next == '"' || next == '\'') ? next : quote;
        }
    }

    private boolean isAt(String text, int at) {
        return at >= 0
                && at + text.length() <= tags.length()
                && tags.substring(at, at + text.length()).equals(text);
    }

    private Element parse() {
        try {
            DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            factory.setAttribute("jdk.xml.maxElementDepth", "100");
            DocumentBuilder builder = factory.newDocumentBuilder();
            builder.setErrorHandler(new DefaultHandler());
            String text = InputFiles.decode(tags.toString().getBytes(StandardCharsets.ISO_8859_1));
            return builder.parse(new InputSource(new StringReader(text))).getDocumentElement();
        } catch (SAXException | IOException | ParserConfigurationException e) {
            int line = e instanceof SAXParseException at ? Math.min(at.getLineNumber(), lineStarts.size()) : 0;
            String place =
                    line > 0 ? "line " + in.seek(lineStarts.get(line - 1)).line() + ": " : "";
            throw new InputException(place + "is not valid XML: " + e.getMessage(), e);
        }
    }
}
