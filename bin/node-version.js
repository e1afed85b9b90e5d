// Plain JavaScript, which any Node.js can load and so be told that it is the wrong one.

/**
 * Dependencies `require` ES modules, which 21 and 22.0 to 22.11 cannot.
 * @param {string} version
 * @returns {boolean}
 */
export function isSupportedNode(version) {
  const [major, minor] = version.split(".").map(Number);
  return major >= 23 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19);
}

/** @returns {void} */
export function requireSupportedNode() {
  if (isSupportedNode(process.versions.node)) return;
  console.error(
    `fluxfloor needs Node.js 22.12 or newer, or 20.19 or a later 20. This is ${process.version}.`,
  );
  process.exit(2);
}
