export const BLOCK = 2880;
export const CARD = 80;

export type CardValue = string | number | boolean;

/** What fits between the quotes of one card, with room for the `&` that continues it. */
const STRING_ROOM = 67;

function formatNumber(key: string, value: number): string {
  if (!Number.isFinite(value)) throw new RangeError(`The FITS card ${key} cannot hold ${value}.`);
  if (Number.isSafeInteger(value)) return String(value);
  const text = Math.abs(value) < 1e15 ? String(value) : value.toExponential();
  return text.replace(/^(-?\d)e/, "$1.0e").toUpperCase();
}

/** Headers are ASCII, so other characters become `?`. Long text goes on in CONTINUE cards. */
function formatString(start: string, value: string): string {
  const pieces = [""];
  for (const character of value.replace(/[^ -~]/gu, "?")) {
    const escaped = character === "'" ? "''" : character;
    if (pieces[pieces.length - 1].length + escaped.length > STRING_ROOM) pieces.push("");
    pieces[pieces.length - 1] += escaped;
  }
  const lines = pieces.map((piece, index) => {
    const text = index < pieces.length - 1 ? `${piece}&` : piece.padEnd(8);
    return `${index === 0 ? start : "CONTINUE  "}'${text}'`.padEnd(CARD);
  });
  return lines.join("");
}

/** The comment is left out where the value leaves no room for it. */
export function formatCard(key: string, value: CardValue, comment?: string): string {
  const card = formatValue(key, value);
  const commented = `${card.trimEnd().padEnd(30)} / ${comment}`;
  return comment && commented.length <= CARD ? commented.padEnd(CARD) : card;
}

function formatValue(key: string, value: CardValue): string {
  if (!/^[A-Z0-9_-]{1,8}$/.test(key)) throw new RangeError(`${key} is not a FITS keyword.`);
  const start = `${key.padEnd(8)}= `;
  if (typeof value === "string") return formatString(start, value);
  const logical = value ? "T" : "F";
  const text = typeof value === "number" ? formatNumber(key, value) : logical;
  return (start + text.padStart(20)).padEnd(CARD);
}

/** The value in columns 11 to 80 of a card. One of no known type is given as its text. */
export function parseCardValue(field: string): CardValue | undefined {
  const quoted = /^ *'((?:[^']|'')*)'/.exec(field);
  if (quoted) return quoted[1].replaceAll("''", "'").trimEnd();
  const text = field.split("/", 1)[0].trim();
  if (text === "T" || text === "F") return text === "T";
  if (/^[+-]?(\d+\.?\d*|\.\d+)([ED][+-]?\d+)?$/i.test(text)) return Number(text.replace(/D/i, "E"));
  return text === "" ? undefined : text;
}
