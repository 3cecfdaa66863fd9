// Shows a picture of linear light, with exposure, a view, zoom and pixel values. It knows nothing of
// where the picture comes from. It sends "look" when exposure or view change, and "probe" when
// another pixel is pointed at.

class Viewer extends EventTarget {
  /** `settings` come from viewer_settings in apps/pages/viewer.cpp. */
  static async open(settings) {
    const read = async (baked) => [baked.name, await readView(baked)];
    return new Viewer(settings, new Map(await Promise.all(settings.views.map(read))));
  }

  #parts = partsOf(document.getElementById("viewer"));
  #views;
  #images = new WeakMap();
  #planes = null;
  #extras = {};
  #placement = null; // Scale and corner on the stage; null while the picture is fitted to it.
  #hovered = null;
  #pinned = null;
  #repaintSoon = oncePerFrame(() => this.#planes && this.show(this.#planes, this.#extras));

  constructor({ exposure, view, ...extent }, views) {
    super();
    Object.assign(this, { exposure: rounded(exposure, 7), view });
    this.#views = views;
    this.resize(extent);
    this.#watchLook();
    this.#watchPointer();
    this.#watchZoom();
  }

  /** The index of the pixel whose values are shown, or null. */
  get probe() {
    const pixel = this.#pinned ?? this.#hovered;
    return pixel && pixel.y * this.width + pixel.x;
  }

  /** An element that lies exactly over the picture. */
  get overlay() {
    return this.#parts.overlay;
  }

  /** Zoom and pin are kept if the size is the same. */
  resize({ left, top, width, height }) {
    const isSame = width === this.width && height === this.height;
    Object.assign(this, { left, top, width, height });
    if (isSame) return;
    Object.assign(this.#parts.canvas, { width, height });
    this.#images.delete(this.#parts.canvas);
    this.#planes = this.#hovered = this.#pinned = null;
    this.#place(null);
  }

  /** Brings a region of the frame to the middle, with some of its surroundings. */
  zoomTo({ x, y, width, height }) {
    const { clientWidth, clientHeight } = this.#parts.stage;
    const scale = 0.9 * Math.min(clientWidth / (width + 48), clientHeight / (height + 48));
    this.#place({
      scale,
      x: clientWidth / 2 - scale * (x - this.left + width / 2),
      y: clientHeight / 2 - scale * (y - this.top + height / 2),
    });
  }

  /**
   * Red, green, blue and perhaps alpha, premultiplied. They are shown over black. `extras` may hold
   * a `view` to use instead, and `readouts`: the [label, planes] whose values are given.
   */
  show(planes, extras = {}) {
    this.#planes = planes;
    this.#extras = extras;
    this.paint(this.#parts.canvas, planes, extras.view);
    this.#showValues();
  }

  /** Fills any canvas from planes of its size, with the current look. */
  paint(canvas, planes, view = this.#views.get(this.view)) {
    if (!this.#images.has(canvas)) {
      this.#images.set(canvas, new ImageData(canvas.width, canvas.height));
      this.#images.get(canvas).data.fill(255);
    }
    const image = this.#images.get(canvas);
    view(planes, 2 ** this.exposure, image.data);
    canvas.getContext("2d").putImageData(image, 0, 0);
  }

  #watchLook() {
    const { exposure, exposureSlider, view } = this.#parts;
    const showLook = () => {
      showNumber(exposure, this.exposure);
      exposureSlider.value = this.exposure;
      view.value = this.view;
    };
    const change = (look) => {
      Object.assign(this, look);
      showLook();
      this.#repaintSoon();
      this.dispatchEvent(new Event("look"));
    };
    view.append(...[...this.#views.keys()].map((name) => new Option(name, name)));
    view.onchange = () => change({ view: view.value });
    exposureSlider.oninput = () => change({ exposure: exposureSlider.valueAsNumber });
    exposureSlider.ondblclick = () => change({ exposure: 0 });
    watchNumber(exposure, (stops) => change({ exposure: stops }), showLook);
    showLook();
  }

  #watchPointer() {
    const { stage } = this.#parts;
    let press = null;
    stage.onpointerdown = (event) => {
      if (event.button !== 0) return;
      stage.setPointerCapture(event.pointerId);
      press = { x: event.clientX, y: event.clientY, from: this.#currentPlacement() };
    };
    stage.onpointermove = (event) => {
      if (press) {
        const [dx, dy] = [event.clientX - press.x, event.clientY - press.y];
        press.isDrag ||= Math.hypot(dx, dy) > 3;
        if (press.isDrag) this.#place({ ...press.from, x: press.from.x + dx, y: press.from.y + dy });
      }
      this.#point(this.#pixelUnder(event), this.#pinned);
    };
    stage.onpointerup = (event) => {
      const pixel = this.#pixelUnder(event);
      if (press && !press.isDrag) this.#point(pixel, this.#pinned ? null : pixel);
      press = null;
    };
    stage.onpointercancel = () => (press = null);
    stage.onpointerleave = () => this.#point(null, this.#pinned);
  }

  #watchZoom() {
    const { stage, fit, actualSize } = this.#parts;
    const zoomAbout = (x, y, wanted) => {
      const from = this.#currentPlacement();
      const scale = clamp(wanted, 1 / 32, Math.max(64, from.scale));
      const growth = scale / from.scale;
      this.#place({ scale, x: x + (from.x - x) * growth, y: y + (from.y - y) * growth });
    };
    const onWheel = (event) => {
      event.preventDefault();
      const box = stage.getBoundingClientRect();
      const scale = this.#currentPlacement().scale * 2 ** (-event.deltaY / 300);
      zoomAbout(event.clientX - box.left, event.clientY - box.top, scale);
    };
    stage.addEventListener("wheel", onWheel, { passive: false });
    fit.onclick = () => this.#place(null);
    actualSize.onclick = () =>
      zoomAbout(stage.clientWidth / 2, stage.clientHeight / 2, 1 / devicePixelRatio);
    new ResizeObserver(() => this.#place(this.#placement)).observe(stage);
  }

  #currentPlacement() {
    if (this.#placement) return this.#placement;
    const { clientWidth: width, clientHeight: height } = this.#parts.stage;
    const scale = 0.96 * Math.min(width / this.width, height / this.height);
    return { scale, x: (width - scale * this.width) / 2, y: (height - scale * this.height) / 2 };
  }

  #place(placement) {
    this.#placement = placement;
    const { canvas, overlay, pin, zoom } = this.#parts;
    const { scale, x, y } = this.#currentPlacement();
    const put = (element, lengths) => {
      for (const [name, length] of Object.entries(lengths)) element.style[name] = `${length}px`;
    };
    const box = { left: x, top: y, width: scale * this.width, height: scale * this.height };
    put(canvas, box);
    put(overlay, box);
    canvas.classList.toggle("magnified", scale >= 2);
    zoom.value = `${Math.round(100 * scale * devicePixelRatio)}%`;
    pin.hidden = !this.#pinned;
    if (pin.hidden) return;
    put(pin, { left: x + scale * (this.#pinned.x + 0.5), top: y + scale * (this.#pinned.y + 0.5) });
  }

  #pixelUnder({ clientX, clientY }) {
    const box = this.#parts.canvas.getBoundingClientRect();
    const x = Math.floor(((clientX - box.left) / box.width) * this.width);
    const y = Math.floor(((clientY - box.top) / box.height) * this.height);
    return x >= 0 && x < this.width && y >= 0 && y < this.height ? { x, y } : null;
  }

  #point(hovered, pinned) {
    this.#hovered = hovered;
    this.#pinned = pinned;
    this.#place(this.#placement);
    this.#showValues();
    this.dispatchEvent(new Event("probe"));
  }

  #showValues() {
    const { values, hint } = this.#parts;
    const pixel = this.#pinned ?? this.#hovered;
    const numberIn = (plane, digits) => String(rounded(plane[this.probe], digits)).padEnd(digits + 4);
    const readings = () =>
      this.#extras.readouts?.map(([label, planes]) => `${label} ${planes.map((p) => numberIn(p, 4)).join(" ")}`) ??
      this.#planes.map((plane, i) => `${"RGBA"[i]} ${numberIn(plane, 6)}`);
    values.textContent = pixel && this.#planes
      ? [`${this.left + pixel.x}, ${this.top + pixel.y}`.padEnd(11), ...readings()].join(" ")
      : `${this.width} × ${this.height}`;
    hint.textContent = this.#pinned
      ? "Click again to let the pixel go"
      : "Scroll to zoom, drag to pan, click to pin a pixel";
  }
}
