// The arithmetic of `rebalanced` in apps/comp/rebalance.cpp, arranged to be quick while one gain
// is dragged.

/** Shares out among the layers what is only rounding. Returns the light that none of them holds. */
function settle(beauty, layers, rounding) {
  const rest = new Float64Array(beauty);
  const size = new Float64Array(beauty.length);
  for (const layer of layers) {
    for (let i = 0; i < rest.length; ++i) {
      rest[i] -= layer[i];
      size[i] += Math.abs(layer[i]);
    }
  }
  const share = new Float32Array(beauty.length);
  for (let i = 0; i < rest.length; ++i) {
    if (!(Math.abs(rest[i]) < rounding * size[i])) continue;
    share[i] = rest[i] / size[i];
    rest[i] = 0;
  }
  for (const layer of layers) {
    for (let i = 0; i < rest.length; ++i) layer[i] += share[i] * Math.abs(layer[i]);
  }
  return new Float32Array(rest);
}

function addScaled(sum, base, plane, gain) {
  for (let i = 0; i < sum.length; ++i) sum[i] = base[i] + gain * plane[i];
}

/** Mixes one channel. */
class Mixer {
  #layers;
  #rest;
  #held; // All but the layer that moved last.
  #heldGains = "";
  #mixed;

  constructor(beauty, layers, rounding) {
    this.#layers = layers;
    this.#rest = settle(beauty, layers, rounding);
    this.#held = new Float32Array(beauty.length);
    this.#mixed = new Float32Array(beauty.length);
  }

  get hasLightInNoLayer() {
    const smallestHalves = 1e-5;
    return this.#rest.some((light) => light > smallestHalves);
  }

  /** `moving` is the layer whose gain is likeliest to change next. */
  mix(gains, moving) {
    const heldGains = gains.map((gain, layer) => (layer === moving ? 0 : gain));
    if (String(heldGains) !== this.#heldGains) {
      this.#heldGains = String(heldGains);
      this.#held.set(this.#rest);
      heldGains.forEach((gain, layer) => {
        if (gain !== 0) addScaled(this.#held, this.#held, this.#layers[layer], gain);
      });
    }
    addScaled(this.#mixed, this.#held, this.#layers[moving], gains[moving]);
    return this.#mixed;
  }
}

/** Mixes one channel of a prelit render, as PlateKeeper does in apps/comp/rebalance.cpp. */
class PlateMixer {
  #relit;
  #photographed;
  #plate;
  #coverage;
  #holder;
  #mixed;

  /** `holder` is the plate AOV with the part of the plate that CG hides, or -1. */
  constructor(relit, plate, plateAovs, coverage, holder, rounding) {
    this.#relit = relit;
    this.#photographed = new Mixer(plate, plateAovs, rounding);
    this.#plate = plate;
    this.#coverage = coverage ?? new Float32Array(plate.length);
    this.#holder = holder;
    this.#mixed = new Float32Array(plate.length);
  }

  get hasLightInNoLayer() {
    return this.#relit.hasLightInNoLayer;
  }

  mix(gains, moving) {
    const graded = this.#relit.mix(gains, moving);
    const plateAovs = this.#photographed.mix(gains, moving);
    const ungraded = 1 - (gains[this.#holder] ?? 1);
    this.#plate.forEach((plate, i) => {
      const sum = plateAovs[i] + ungraded * plate * this.#coverage[i];
      const hasRatio = plate !== 0 && sum / plate > 1e-6;
      const light = hasRatio ? (graded[i] * plate) / sum : graded[i] + (plate - sum);
      this.#mixed[i] = Math.max(light, Math.min(plate, 0));
    });
    return this.#mixed;
  }
}
