// Draws a surface with a colour at each point, the farthest triangles first. Dragging and the arrow keys turn it.
for (const canvas of document.querySelectorAll("canvas.wall")) {
  const triples = (text) => {
    const numbers = text.split(" ").map(Number);
    return Array.from({ length: numbers.length / 3 }, (_, k) => numbers.slice(3 * k, 3 * k + 3));
  };
  const points = triples(canvas.dataset.points);
  const triangles = triples(canvas.dataset.triangles);
  const colours = canvas.dataset.colours.split(" ").map(Number);
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const cross = (a, b) => [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
  const mix = (p, a, q, b) => a.map((x, k) => p * x + q * b[k]);
  const unit = (a) => mix(1 / (Math.sqrt(dot(a, a)) || 1), a, 0, a);

  // It opens with its longest extent across the picture, and the next one upright.
  const extent = (rest) => {
    let axis = [1, 0.7, 0.4];
    for (let k = 0; k < 30; k++) {
      axis = unit(rest(points.reduce((sum, point) => mix(1, sum, dot(point, axis), point), [0, 0, 0])));
    }
    return axis;
  };
  const across = extent((axis) => axis);
  const up = extent((axis) => mix(1, axis, -dot(axis, across), across));
  const axes = [across, up, cross(across, up)];
  const reach = (axis) => points.reduce((most, point) => Math.max(most, Math.abs(dot(point, axis))), 1);
  const zoom = 0.46 * Math.min(canvas.width / reach(across), canvas.height / reach(up));

  const draw = () => {
    const pen = canvas.getContext("2d");
    const seen = points.map((point) => axes.map((axis) => dot(axis, point)));
    const depth = (triangle) => triangle.reduce((sum, k) => sum + seen[k][2], 0);
    pen.clearRect(0, 0, canvas.width, canvas.height);
    pen.lineJoin = "round";
    for (const triangle of triangles.sort((a, b) => depth(a) - depth(b))) {
      const [a, b, c] = triangle.map((k) => seen[k]);
      const facing = unit(cross(mix(1, b, -1, a), mix(1, c, -1, a)))[2];
      const light = facing > 0 ? 0.7 + 0.3 * facing : 0.5;
      const part = (shift) => (light * triangle.reduce((sum, k) => sum + ((colours[k] >> shift) & 255), 0)) / 3;
      pen.fillStyle = pen.strokeStyle = `rgb(${part(16)},${part(8)},${part(0)})`;
      pen.beginPath();
      [a, b, c].forEach(([x, y]) => pen.lineTo(canvas.width / 2 + zoom * x, canvas.height / 2 - zoom * y));
      pen.closePath();
      pen.fill();
      pen.stroke();
    }
  };
  const turn = (...pixels) => {
    pixels.forEach((count, k) => {
      const [cos, sin] = [Math.cos(count / 100), Math.sin(count / 100)];
      [axes[k], axes[2]] = [mix(cos, axes[k], sin, axes[2]), mix(cos, axes[2], -sin, axes[k])];
    });
    draw();
  };
  canvas.addEventListener("pointermove", (event) => event.buttons && turn(event.movementX, -event.movementY));
  canvas.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, 20], ArrowDown: [0, -20] }[event.key];
    if (step) {
      event.preventDefault();
      turn(...step);
    }
  });
  turn(30, 30);
}
