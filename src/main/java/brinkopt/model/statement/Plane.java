package brinkopt.model.statement;

/** A section through the flow: the connected piece of a plane that holds a point. The normal has length one. */
public record Plane(String name, double[] point, double[] normal) {}
