// Views turn linear light into a screen's bytes, through the tables of apps/pages/viewer.cpp.
// Each is a function of three planes, a gain, and the RGBA bytes to fill.

function curveView(plane, { droppedBits, matrix = [1, 0, 0, 0, 1, 0, 0, 0, 1] }) {
  // The table goes on for infinity and, after the sign bit, for negative light.
  const curve = new Uint8Array(2 ** (32 - droppedBits));
  curve.set(plane);
  curve[plane.length] = 255;
  const light = new Float32Array(3);
  const bits = new Uint32Array(light.buffer);
  return ([red, green, blue], gain, bytes) => {
    const [rr, rg, rb, gr, gg, gb, br, bg, bb] = matrix.map((entry) => entry * gain);
    const pixels = new Int32Array(bytes.buffer);
    for (let i = 0; i < pixels.length; ++i) {
      const r = red[i], g = green[i], b = blue[i];
      light[0] = rr * r + rg * g + rb * b;
      light[1] = gr * r + gg * g + gb * b;
      light[2] = br * r + bg * g + bb * b;
      pixels[i] = curve[bits[0] >>> droppedBits] | (curve[bits[1] >>> droppedBits] << 8) |
        (curve[bits[2] >>> droppedBits] << 16) | (255 << 24);
    }
  };
}

/** Interpolates in tetrahedra, which keeps greys grey. */
function cubeView(cube, { side, nodesPerStop, toe }) {
  const place = (light) =>
    light > 0 ? Math.min(Math.log2(1 + light / toe) * nodesPerStop, side - 1.001) : 0;
  const layer = side * side;
  const diagonal = 1 + side + layer;
  return ([red, green, blue], gain, bytes) => {
    for (let i = 0; i < red.length; ++i) {
      const x = place(red[i] * gain), y = place(green[i] * gain), z = place(blue[i] * gain);
      const u = x - (x | 0), v = y - (y | 0), w = z - (z | 0);
      const most = Math.max(u, v, w), least = Math.min(u, v, w), middle = u + v + w - most - least;
      const first = (x | 0) + (y | 0) * side + (z | 0) * layer;
      const second = first + (most === u ? 1 : most === v ? side : layer);
      const third = first + diagonal - (least === w ? layer : least === v ? side : 1);
      for (let channel = 0; channel < 3; ++channel) {
        const nodes = cube[channel];
        bytes[4 * i + channel] = 255 * (
          nodes[first] * (1 - most) + nodes[second] * (most - middle) +
          nodes[third] * (middle - least) + nodes[first + diagonal] * least);
      }
    }
  };
}

async function readView(baked) {
  return baked.cube
    ? cubeView(await readPlanes(baked.cube), baked)
    : curveView(await readPlane(baked.curve), baked);
}
