// The contact sheet of `scrim lookdev`, from which any two pictures go to the viewer.

class LookdevPanel {
  #parts = partsOf(document.getElementById("lookdev"));
  #viewer;
  #comparer;
  #pictures;
  #cells = [];
  #chosen;

  constructor(viewer, pictures) {
    this.#viewer = viewer;
    this.#comparer = new Comparer(viewer);
    this.#pictures = pictures;
    const { rows, columns } = data;
    const { sheet } = this.#parts;
    document.title = data.title;
    sheet.style.setProperty("--columns", columns.length);
    sheet.append(make("h2", { className: "corner" }, data.title), ...columns.map((column) => make("h2", {}, column)));
    for (const row of rows) {
      sheet.append(make("h2", { className: "row" }, row), ...columns.map((column) => this.#addCell(`${row}, ${column}`)));
    }
    const middle = rows.length > 1 ? (columns.length - 1) >> 1 : 0;
    this.#chosen = [middle, rows.length > 1 ? middle + columns.length : columns.length - 1];
    this.#watchTurntable();
    viewer.addEventListener("look", oncePerFrame(() => this.#paintSheet()));
    this.#paintSheet();
    this.#compare();
  }

  #addCell(label) {
    const index = this.#cells.length;
    const choose = (side) => {
      this.#chosen[side] = index;
      this.#compare();
    };
    const { width, height } = this.#pictures[0];
    const canvas = make("canvas", { width, height, title: label, onclick: (event) => choose(event.shiftKey ? 0 : 1) });
    const buttons = ["A", "B"].map((name, side) =>
      make("button", { ariaLabel: `${name}: ${label}`, onclick: () => choose(side) }, name));
    const note = make("small");
    this.#cells.push({ label, canvas, buttons, note });
    return make("div", { className: "cell" }, canvas, ...buttons, note);
  }

  #numberOf(index) {
    return this.#parts.frame.valueAsNumber * this.#cells.length + index;
  }

  #paintSheet() {
    this.#cells.forEach(({ canvas, note }, index) => {
      this.#viewer.paint(canvas, this.#pictures[this.#numberOf(index)].planes);
      note.textContent = data.cells[this.#numberOf(index)].note;
    });
  }

  #compare() {
    this.#cells.forEach(({ buttons }, index) =>
      buttons.forEach((button, side) => button.setAttribute("aria-pressed", this.#chosen[side] === index)));
    const [a, b] = this.#chosen.map((index) => ({ ...this.#pictures[this.#numberOf(index)], label: this.#cells[index].label }));
    this.#comparer.show(a, this.#cells.length > 1 ? b : undefined);
  }

  #watchTurntable() {
    const { play, frame } = this.#parts;
    play.hidden = frame.hidden = data.frames < 2;
    frame.max = data.frames - 1;
    frame.oninput = () => {
      this.#paintSheet();
      this.#compare();
    };
    const step = () => {
      frame.value = (frame.valueAsNumber + 1) % data.frames;
      frame.oninput();
    };
    let timer = null;
    play.onclick = () => {
      timer = timer ? clearInterval(timer) : setInterval(step, Math.max(4000 / data.frames, 40));
      play.setAttribute("aria-pressed", Boolean(timer));
    };
  }
}

await startPage(async () => {
  const pictures = [];
  for (const { picture } of data.cells) pictures.push(await readPicture(picture));
  new LookdevPanel(await Viewer.open(data.viewer), pictures);
});
