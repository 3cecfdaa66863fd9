// The `scrim comp` command that makes what the page shows.

function shellWord(word) {
  return /^[\w.,/=+:@%-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** `gains` pairs each layer's name with its red, green and blue. */
function compCommand(input, extension, gains, { exposure, view }) {
  const path = input.startsWith("-") ? `./${input}` : input;
  const words = ["scrim", "comp", path, "-o", `${path.replace(/\.exr$/i, "")}_comp${extension}`];
  for (const [name, gain] of gains) {
    const isGrey = gain.every((channel) => channel === gain[0]);
    if (!isGrey || gain[0] !== 1) words.push("--gain", `${name}=${isGrey ? gain[0] : gain}`);
  }
  if (extension !== ".exr") {
    if (exposure !== 0) words.push("--exposure", String(exposure));
    if (view !== "srgb") words.push("--view", view);
  }
  return words.map(shellWord).join(" ");
}
