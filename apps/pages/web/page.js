// What every page has: its data, its planes of floats, and a few helpers.

const data = JSON.parse(document.getElementById("data").textContent);

/** Undoes Page::add_plane. */
async function readPlane(number) {
  const packed = fromBase64(document.querySelectorAll("script.plane")[number].textContent);
  const stream = new Response(packed).body.pipeThrough(new DecompressionStream("deflate"));
  return floatsFromRanks(new Uint8Array(await new Response(stream).arrayBuffer()));
}

function fromBase64(digits) {
  const text = atob(digits);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; ++i) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function floatsFromRanks(bytes) {
  const count = bytes.length / 4;
  const bits = new Uint32Array(count);
  for (let i = 0; i < count; ++i) {
    bits[i] =
      bytes[i] | (bytes[count + i] << 8) | (bytes[2 * count + i] << 16) | (bytes[3 * count + i] << 24);
  }
  return new Float32Array(bits.buffer);
}

const readPlanes = (numbers) => Promise.all(numbers.map(readPlane));

/** Undoes Page::add_picture. */
const readPicture = async (stored) => stored && { ...stored, planes: await readPlanes(stored.planes) };

/** Strings among `children` become text, never markup. */
function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Calls `take` for a key that is not meant for a field, or for the browser. */
function onKey(key, take) {
  addEventListener("keydown", (event) => {
    const isTaken = event.target.matches("input, select") || event.ctrlKey || event.metaKey || event.altKey;
    if (event.key !== key || isTaken) return;
    event.preventDefault();
    take(event);
  });
}

/** The elements below `root` that have a data-part, by that name. */
function partsOf(root) {
  const elements = [...root.querySelectorAll("[data-part]")];
  return Object.fromEntries(elements.map((element) => [element.dataset.part, element]));
}

const rounded = (value, digits) => Number(value.toPrecision(digits));
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** A function that has `work` done before the next frame, once however often it is called. */
function oncePerFrame(work) {
  let isDue = false;
  return () => {
    if (isDue) return;
    isDue = true;
    requestAnimationFrame(() => {
      isDue = false;
      work();
    });
  };
}

/** Calls `take` with each valid number that is typed, and `restore` when the field is left. */
function watchNumber(field, take, restore) {
  field.addEventListener("input", () => field.validity.valid && take(field.valueAsNumber));
  field.addEventListener("blur", restore);
}

/** Rewriting a field that already means this number would disturb someone's typing. */
function showNumber(field, value) {
  if (field.valueAsNumber !== value) field.value = value;
}

async function startPage(build) {
  const notice = document.getElementById("notice");
  try {
    await build();
    notice.hidden = true;
  } catch (error) {
    notice.textContent = `This browser cannot show the page: ${error.message}`;
    throw error;
  }
}
