package brinkopt.linalg;

/** A device cannot be used, or failed at its work. The CPU could still do it. */
public final class DeviceFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    private boolean outOfMemory;
    private boolean absence;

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

    /** There is no card at all, or an optional library is not installed. That is no fault. */
    public static DeviceFailure absent(String message) {
        DeviceFailure failure = new DeviceFailure(message);
        failure.absence = true;
        return failure;
    }

    public boolean isAbsence() {
        return absence;
    }

    public boolean isOutOfMemory() {
        return outOfMemory;
    }
}
