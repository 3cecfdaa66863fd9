// The panel of `scrim diff` and `scrim test`: the cases, their layers, and where each differs.

const hasPassed = ({ status }) => ["same", "updated", "skipped"].includes(status);

class ReportPanel {
  #parts = partsOf(document.getElementById("report"));
  #viewer;
  #comparer;
  #cases = [...data.cases].sort((a, b) => hasPassed(a) - hasPassed(b));
  #index = 0;
  #layer;

  constructor(viewer) {
    this.#viewer = viewer;
    this.#comparer = new Comparer(viewer);
    const { title, summary, cases, layer } = this.#parts;
    const failures = this.#cases.filter((entry) => !hasPassed(entry)).length;
    document.title = title.textContent = data.title;
    summary.textContent = `${this.#cases.length - failures} passed, ${failures} failed`;
    this.#cases.forEach((entry, index) => {
      const status = make("span", { className: `status ${hasPassed(entry) ? "passed" : ""}` }, entry.status);
      cases.append(make("button", { onclick: () => this.showCase(index) }, make("span", {}, entry.name), status));
    });
    layer.onchange = () => this.#showLayer();
    onKey("ArrowDown", () => this.showCase(Math.min(this.#index + 1, this.#cases.length - 1)));
    onKey("ArrowUp", () => this.showCase(Math.max(this.#index - 1, 0)));
  }

  async showCase(index) {
    const { cases, layer, layerChoice } = this.#parts;
    const { layers } = this.#cases[(this.#index = index)];
    [...cases.children].forEach((button, i) => button.setAttribute("aria-current", i === index));
    cases.children[index].scrollIntoView({ block: "nearest" });
    layer.replaceChildren(...layers.map(({ name, same }) => new Option(same ? name : `${name} (differs)`)));
    layer.selectedIndex = Math.max(layers.findIndex(({ same }) => !same), 0);
    layerChoice.hidden = layers.length < 2;
    await this.#showLayer();
  }

  async #showLayer() {
    const entry = this.#cases[this.#index];
    const layer = (this.#layer = entry.layers[this.#parts.layer.selectedIndex] ?? { changes: [] });
    const [a, b] = await Promise.all([layer.a, layer.b].map(readPicture));
    const flip = "flip" in layer ? await readPlane(layer.flip) : undefined;
    if (layer !== this.#layer) return;
    this.#comparer.show(a && { ...a, label: "reference" }, b && { ...b, label: "test" }, flip);

    const isLeftOut = layer.name && !a && !b;
    const notes = [...entry.notes, isLeftOut ? "This layer's pictures are left out, to keep the page small." : ""];
    this.#parts.details.replaceChildren(
      ...entry.faults.map((fault) => make("p", { className: "fault" }, fault)),
      ...layer.changes.map((change) =>
        make("button", { onclick: () => this.#viewer.zoomTo(change), title: "Zoom to it" }, change.description)),
      ...notes.filter(Boolean).map((note) => make("p", {}, note)));
    this.#outline(layer.changes);
  }

  #outline(changes) {
    const { overlay, left, top, width, height } = this.#viewer;
    for (const old of overlay.querySelectorAll(".change")) old.remove();
    for (const change of changes) {
      const box = make("div", { className: "change" });
      const shares = {
        left: (change.x - left) / width, width: change.width / width,
        top: (change.y - top) / height, height: change.height / height,
      };
      for (const [name, share] of Object.entries(shares)) box.style[name] = `${100 * share}%`;
      overlay.prepend(box);
    }
  }
}

await startPage(async () => new ReportPanel(await Viewer.open(data.viewer)).showCase(0));
