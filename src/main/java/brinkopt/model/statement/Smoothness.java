package brinkopt.model.statement;

/**
 * The prior of a control whose logarithm is a Gaussian field with Matérn's covariance.
 *
 * @param length over which its correlation falls to about 0.13
 * @param spread its standard deviation
 * @param learnsLength whether that is only a start, which the data correct. The others likewise
 * @param level the control's typical size
 */
public record Smoothness(
        double length, double spread, boolean learnsLength, boolean learnsSpread, double level, boolean learnsLevel) {
    public Smoothness with(double otherLength, double otherSpread) {
        return new Smoothness(otherLength, otherSpread, learnsLength, learnsSpread, level, learnsLevel);
    }
}
