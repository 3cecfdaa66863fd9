// The relighting panel, which mixes the layers by their faders and hands the sum to the viewer.

class RelightPanel {
  #parts = partsOf(document.getElementById("relight"));
  #viewer;
  #beauty;
  #alpha;
  #mixers;
  #faders;
  #moving = 0;
  #showsOriginal = false;
  #relightSoon = oncePerFrame(() => this.#relight());

  constructor(viewer, beauty, alpha, layers, prelit) {
    this.#viewer = viewer;
    this.#beauty = beauty;
    this.#alpha = alpha;
    this.#mixers = beauty.map((plane, i) => {
      const mixer = new Mixer(plane, layers.map((layer) => layer.planes[i]), data.rounding);
      if (!prelit) return mixer;
      const { plate, plateAovs, coverage, holder } = prelit;
      return new PlateMixer(mixer, plate[i], plateAovs.map((aov) => aov[i]), coverage, holder, data.rounding);
    });
    this.#faders = layers.map((layer, index) => new Fader(layer, viewer, () => this.#moved(index)));

    const { file, set, faders, partial, plate } = this.#parts;
    document.title = file.textContent = file.title = data.input.split("/").at(-1);
    set.textContent = data.set;
    faders.append(...this.#faders.map((fader) => fader.element));
    partial.hidden = !this.#mixers.some((mixer) => mixer.hasLightInNoLayer);
    plate.hidden = !prelit;

    this.#watchButtons();
    viewer.addEventListener("look", () => this.#showLook());
    viewer.addEventListener("probe", () => this.#showShares());
    this.#showLook();
    this.#relight();
  }

  #gains() {
    const hasSolo = this.#faders.some((fader) => fader.isSolo);
    const isOn = (fader) => (hasSolo ? fader.isSolo : !fader.isMuted);
    return this.#faders.map((fader) => (isOn(fader) ? fader.gain : [0, 0, 0]));
  }

  #moved(index) {
    this.#moving = index;
    this.#showCommand();
    this.#relightSoon();
  }

  #relight() {
    const gains = this.#gains();
    const mix = (mixer, i) => mixer.mix(gains.map((gain) => gain[i]), this.#moving);
    const colors = this.#showsOriginal ? this.#beauty : this.#mixers.map(mix);
    this.#viewer.show([...colors, ...this.#alpha]);
    this.#showShares();
  }

  #showShares() {
    const gains = this.#gains();
    this.#faders.forEach((fader, index) =>
      fader.showShare(this.#viewer.probe, this.#showsOriginal ? [1, 1, 1] : gains[index]));
  }

  #showLook() {
    for (const fader of this.#faders) fader.paintThumbnail(this.#viewer);
    this.#showCommand();
  }

  #showCommand() {
    const { command, format, copy } = this.#parts;
    const gains = this.#gains().map((gain, index) => [this.#faders[index].name, gain]);
    command.textContent = compCommand(data.input, format.value, gains, this.#viewer);
    copy.textContent = "Copy";
  }

  #watchButtons() {
    const { original, resetAll, format, copy, command } = this.#parts;
    original.onclick = () => {
      this.#showsOriginal = !this.#showsOriginal;
      original.setAttribute("aria-pressed", this.#showsOriginal);
      this.#relightSoon();
    };
    // A fader that seemed to do nothing would puzzle, so touching one returns to the mix.
    const leaveOriginal = () => this.#showsOriginal && original.click();
    this.#parts.faders.oninput = this.#parts.faders.onclick = leaveOriginal;
    resetAll.onclick = () => this.#faders.forEach((fader) => fader.reset());
    format.onchange = () => this.#showCommand();
    copy.onclick = async () => {
      try {
        await navigator.clipboard.writeText(command.textContent);
        copy.textContent = "Copied";
      } catch {
        getSelection().selectAllChildren(command);
        copy.textContent = "Selected";
      }
    };
  }
}

async function readPrelit({ plate, plateAovs, coverage, holder }) {
  const read = { plate: await readPlanes(plate), plateAovs: [], holder };
  for (const aov of plateAovs) read.plateAovs.push(await readPlanes(aov));
  if (coverage !== undefined) [read.coverage] = await readPlanes([coverage]);
  return read;
}

await startPage(async () => {
  const layers = [];
  for (const layer of data.layers) layers.push({ ...layer, planes: await readPlanes(layer.planes) });
  const alpha = await readPlanes("alpha" in data ? [data.alpha] : []);
  const prelit = data.prelit && (await readPrelit(data.prelit));
  new RelightPanel(await Viewer.open(data.viewer), await readPlanes(data.beauty), alpha, layers, prelit);
});
