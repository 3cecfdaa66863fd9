// The controls of one layer.

/** A colour picker speaks sRGB, and gains are linear. */
function tintFromHex(hex) {
  return hex.match(/\w\w/g).map((digits) => {
    const code = parseInt(digits, 16) / 255;
    return rounded(code <= 0.04045 ? code / 12.92 : ((code + 0.055) / 1.055) ** 2.4, 3);
  });
}

function hexFromTint(tint) {
  const code = (light) => (light <= 0.0031308 ? light * 12.92 : 1.055 * light ** (1 / 2.4) - 0.055);
  const digits = (light) => Math.round(255 * code(light)).toString(16).padStart(2, "0");
  return `#${tint.map(digits).join("")}`;
}

/** Averages a few of the pixels under each of the canvas's, which it first gives their shape. */
function shrinkFor(canvas, planes, { width, height }) {
  const scale = Math.min(canvas.width / width, canvas.height / height);
  const columns = (canvas.width = Math.ceil(width * scale));
  const rows = (canvas.height = Math.ceil(height * scale));
  const taps = 3;
  return planes.map((plane) => {
    const small = new Float32Array(columns * rows);
    for (let y = 0; y < rows * taps; ++y) {
      const from = Math.floor((y * height) / (rows * taps)) * width;
      const to = Math.floor(y / taps) * columns;
      for (let x = 0; x < columns * taps; ++x) {
        const light = plane[from + Math.floor((x * width) / (columns * taps))];
        small[to + Math.floor(x / taps)] += light / taps ** 2;
      }
    }
    return small;
  });
}

class Fader {
  element = document.getElementById("fader").content.firstElementChild.cloneNode(true);
  isSolo = false;
  isMuted = false;

  #parts = partsOf(this.element);
  #thumbnail;
  #onChange;

  constructor({ name, gain, planes }, size, onChange) {
    const strength = Math.max(...gain);
    this.name = name;
    this.planes = planes;
    this.strength = rounded(strength, 7);
    this.tint = gain.map((channel) => (strength > 0 ? channel / strength : 1));
    this.#onChange = onChange;
    this.#thumbnail = shrinkFor(this.#parts.thumbnail, planes, size);
    this.#parts.name.textContent = this.#parts.name.title = name;
    this.element.setAttribute("aria-label", name);
    this.#watchControls();
    this.#showControls();
  }

  /** Rounded here, so that the command that is shown has the very numbers that are used. */
  get gain() {
    return this.tint.map((channel) => rounded(channel * this.strength, 6));
  }

  reset() {
    this.#change({ strength: 1, tint: [1, 1, 1], isSolo: false, isMuted: false });
  }

  paintThumbnail(viewer) {
    viewer.paint(this.#parts.thumbnail, this.#thumbnail);
  }

  /** What this layer gives one pixel under the gain that it has in the mix. */
  showShare(pixel, gain) {
    const light = pixel === null ? [] : this.planes.map((plane, i) => plane[pixel] * gain[i]);
    this.#parts.share.textContent = light.map((value) => rounded(value, 3)).join("  ");
    this.element.classList.toggle("dark", gain.every((channel) => channel === 0));
  }

  #watchControls() {
    const { slider, strength, tint, solo, mute, reset } = this.#parts;
    slider.oninput = () =>
      this.#change({ strength: slider.value === slider.min ? 0 : rounded(2 ** slider.value, 3) });
    slider.ondblclick = () => this.#change({ strength: 1 });
    watchNumber(strength, (value) => this.#change({ strength: value }), () => this.#showControls());
    tint.oninput = () => this.#change({ tint: tintFromHex(tint.value) });
    solo.onclick = () => this.#change({ isSolo: !this.isSolo });
    mute.onclick = () => this.#change({ isMuted: !this.isMuted });
    reset.onclick = () => this.reset();
  }

  #change(state) {
    Object.assign(this, state);
    this.#showControls();
    this.#onChange();
  }

  #showControls() {
    const { slider, strength, tint, solo, mute } = this.#parts;
    slider.value = Math.max(Math.log2(this.strength), slider.min);
    slider.setAttribute("aria-valuetext", `times ${this.strength}`);
    showNumber(strength, this.strength);
    tint.value = hexFromTint(this.tint);
    solo.setAttribute("aria-pressed", this.isSolo);
    mute.setAttribute("aria-pressed", this.isMuted);
  }
}
