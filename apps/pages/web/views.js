// Views turn linear light into a screen's bytes, through the tables of apps/pages/viewer.cpp.
// Each is a function of three planes, a gain, and the RGBA bytes to fill.

function curveView(plane, { droppedBits, matrix = [1, 0, 0, 0, 1, 0, 0, 0, 1] }) {
  const curve = Uint8Array.from(plane);
  const last = curve.length - 1;
  const light = new Float32Array(3);
  const bits = new Int32Array(light.buffer);
  const byteOf = (channel) => curve[Math.min(Math.max(bits[channel] >> droppedBits, 0), last)];
  return ([red, green, blue], gain, bytes) => {
    const m = Float64Array.from(matrix, (entry) => entry * gain);
    for (let i = 0; i < red.length; ++i) {
      light[0] = m[0] * red[i] + m[1] * green[i] + m[2] * blue[i];
      light[1] = m[3] * red[i] + m[4] * green[i] + m[5] * blue[i];
      light[2] = m[6] * red[i] + m[7] * green[i] + m[8] * blue[i];
      bytes[4 * i] = byteOf(0);
      bytes[4 * i + 1] = byteOf(1);
      bytes[4 * i + 2] = byteOf(2);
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
