// Puts two pictures into the viewer: either alone, under a wipe, in turns, or as a map of their error.

const RAMP = [[0, 0, 4], [70, 16, 110], [180, 54, 122], [250, 135, 97], [252, 250, 190]];

/** A view for one plane of errors from 0 to 1. Exposure brings out the small ones. */
function rampView([errors], gain, bytes) {
  for (let i = 0; i < errors.length; ++i) {
    const place = Math.min(errors[i] * gain, 0.999) * (RAMP.length - 1);
    const low = RAMP[place | 0], high = RAMP[(place | 0) + 1];
    for (let c = 0; c < 3; ++c) bytes[4 * i + c] = low[c] + (high[c] - low[c]) * (place % 1);
  }
}

/** In the channel where it is largest. Whatever is not finite counts as wholly different. */
function relativeDifference(a, b) {
  const errors = new Float32Array(a[0].length);
  for (let c = 0; c < 3; ++c) {
    for (let i = 0; i < errors.length; ++i) {
      const error = Math.abs(a[c][i] - b[c][i]) / Math.max(Math.abs(a[c][i]), Math.abs(b[c][i]), 0.1);
      errors[i] = Math.max(errors[i], Number.isFinite(error) ? error : 1);
    }
  }
  return errors;
}

class Comparer {
  static MODES = ["A", "B", "Wipe", "Flicker", "Error"];

  #parts = partsOf(document.getElementById("compare"));
  #viewer;
  #pair = {};
  #wanted = "Wipe";
  #share = 0.5;
  #showsB = false;
  #redrawSoon = oncePerFrame(() => this.#redraw());

  constructor(viewer) {
    this.#viewer = viewer;
    document.getElementById("viewer").prepend(document.getElementById("compare"));
    viewer.overlay.append(this.#parts.wipe);
    for (const mode of Comparer.MODES) {
      const choose = () => {
        this.#wanted = mode;
        this.#redraw();
      };
      this.#parts.modes.append(make("button", { onclick: choose, title: `Key: ${mode[0]}` }, mode));
      onKey(mode[0].toLowerCase(), choose);
    }
    setInterval(() => {
      this.#showsB = !this.#showsB;
      if (this.#mode() === "Flicker") this.#redraw();
    }, 450);
    this.#watchWipe();
  }

  /** `a` and `b` are pictures with a `label`; either may be missing. `flip` is a plane, if there is one. */
  show(a, b, flip) {
    this.#pair = { a, b, flip };
    this.#redraw();
  }

  #allows(mode) {
    const { a, b } = this.#pair;
    return { A: a, B: b }[mode] || (mode.length > 1 && a && b && a.width === b.width && a.height === b.height);
  }

  #mode() {
    return [this.#wanted, "B", "A"].find((mode) => this.#allows(mode));
  }

  #redraw() {
    const { modes, wipe, legend } = this.#parts;
    const { a, b, flip } = this.#pair;
    const mode = this.#mode();
    for (const button of modes.children) {
      button.disabled = !this.#allows(button.textContent);
      button.setAttribute("aria-pressed", button.textContent === mode);
    }
    wipe.hidden = mode !== "Wipe";
    wipe.style.left = `${100 * this.#share}%`;
    wipe.setAttribute("aria-valuenow", Math.round(100 * this.#share));
    this.#viewer.overlay.parentElement.style.visibility = mode ? "" : "hidden";
    legend.replaceChildren();
    if (!mode) return;

    const alone = mode === "Flicker" ? "AB"[Number(this.#showsB)] : mode;
    const sides = [["A", a], ["B", b]].filter(([side]) => side === alone || alone.length > 1);
    const readouts = (this.#allows("Wipe") ? [["A", a], ["B", b]] : sides).map(([side, { planes }]) => [side, planes]);
    this.#viewer.resize(sides[0][1]);
    if (mode === "Error") {
      const errors = [flip ?? relativeDifference(a.planes, b.planes)];
      const ramp = make("span", { className: "ramp" });
      ramp.style.background = `linear-gradient(90deg, ${RAMP.map((color) => `rgb(${color})`)})`;
      legend.append(make("b", {}, flip ? "FLIP" : "Relative difference"), " none", ramp, "most");
      this.#viewer.show(errors, { view: rampView, readouts: [...readouts, ["Error", errors]] });
    } else {
      legend.append(...sides.flatMap(([side, { label }]) => [make("b", {}, side), label]));
      this.#viewer.show(mode === "Wipe" ? this.#wiped() : sides[0][1].planes, { readouts });
    }
  }

  #wiped() {
    const { a, b } = this.#pair;
    const cut = Math.round(this.#share * a.width);
    return b.planes.map((plane, c) => {
      const wiped = plane.slice();
      for (let row = 0; row < plane.length; row += a.width) wiped.set(a.planes[c].subarray(row, row + cut), row);
      return wiped;
    });
  }

  #watchWipe() {
    const { wipe } = this.#parts;
    const moveTo = (share) => {
      this.#share = clamp(share, 0, 1);
      this.#redrawSoon();
    };
    wipe.onpointerdown = (event) => {
      event.stopPropagation();
      wipe.setPointerCapture(event.pointerId);
    };
    wipe.onpointermove = (event) => {
      const box = this.#viewer.overlay.getBoundingClientRect();
      if (wipe.hasPointerCapture(event.pointerId)) moveTo((event.clientX - box.left) / box.width);
    };
    wipe.onkeydown = (event) => moveTo(this.#share + ({ ArrowLeft: -0.02, ArrowRight: 0.02 }[event.key] ?? 0));
  }
}
