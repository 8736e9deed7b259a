package brinkopt.io.data.formats;

import java.util.stream.DoubleStream;

/** Parses the plain decimal numbers that fill large files, several times faster than the library. */
final class Decimals {
    /** The powers of ten that a double holds exactly. */
    private static final double[] POWERS =
            DoubleStream.iterate(1, power -> 10 * power).limit(23).toArray();

    /** Whole numbers below this are exact too, so one product or quotient with a power is rounded correctly. */
    private static final double EXACT = 0x1p53;

    private Decimals() {}

    /** The value of a text like -1.5e-3, or NaN for any other text. */
    static double parse(String text) {
        int first = afterSign(text, 0);
        int point = afterDigits(text, first);
        int last = text.startsWith(".", point) ? afterDigits(text, point + 1) : point;
        int places = Math.max(0, last - point - 1);
        double exponent = 0;
        if (point + places == first) {
            return Double.NaN;
        }
        if (last < text.length()) {
            int digits = afterSign(text, last + 1);
            if (Character.toLowerCase(text.charAt(last)) != 'e'
                    || digits == text.length()
                    || afterDigits(text, digits) < text.length()) {
                return Double.NaN;
            }
            exponent = (text.charAt(last + 1) == '-' ? -1 : 1) * whole(text, digits, text.length());
        }
        double mantissa = whole(text, first, last);
        exponent -= places;
        if (mantissa >= EXACT || Math.abs(exponent) >= POWERS.length) {
            return Double.parseDouble(text);
        }
        double size = exponent < 0 ? mantissa / POWERS[(int) -exponent] : mantissa * POWERS[(int) exponent];
        return text.charAt(0) == '-' ? -size : size;
    }

    private static int afterSign(String text, int at) {
        return at < text.length() && (text.charAt(at) == '-' || text.charAt(at) == '+') ? at + 1 : at;
    }

    private static int afterDigits(String text, int from) {
        int at = from;
        while (at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
            at++;
        }
        return at;
    }

    /** The number that these digits make without their point. */
    private static double whole(String text, int from, int to) {
        double value = 0;
        for (int at = from; at < to; at++) {
            value = text.charAt(at) == '.' ? value : 10 * value + (text.charAt(at) - '0');
        }
        return value;
    }
}
