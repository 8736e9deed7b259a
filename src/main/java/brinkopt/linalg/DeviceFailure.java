package brinkopt.linalg;

/** A device cannot be used, or failed at its work. The CPU could still do it. */
public final class DeviceFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    private boolean outOfMemory;
    private boolean noCard;

    public DeviceFailure(String message) {
        super(message);
    }

    public DeviceFailure(String message, Throwable cause) {
        super(message, cause);
    }

    public static DeviceFailure outOfMemory(String details) {
        DeviceFailure failure = new DeviceFailure("the card is out of memory: " + details);
        failure.outOfMemory = true;
        return failure;
    }

    /** There is no card at all, which is no fault. */
    public static DeviceFailure noCard(String message) {
        DeviceFailure failure = new DeviceFailure(message);
        failure.noCard = true;
        return failure;
    }

    public boolean isNoCard() {
        return noCard;
    }

    public boolean isOutOfMemory() {
        return outOfMemory;
    }
}
