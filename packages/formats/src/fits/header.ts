import { latin1, roundUp } from "../bytes.ts";
import { damaged } from "../source.ts";
import { BLOCK, CARD, type CardValue, parseCardValue } from "./cards.ts";

export type Cards = Record<string, CardValue>;

/** The cards that have values, and where the data start. Of a repeated keyword the first counts. */
export function readHeader(
  bytes: Uint8Array,
  start: number,
  label: string,
): { cards: Cards; dataStart: number } {
  const cards = new Map<string, CardValue>();
  let lastKey = "";
  for (let at = start; at + CARD <= bytes.length; at += CARD) {
    const card = latin1(bytes.subarray(at, at + CARD));
    const key = card.slice(0, 8).trim().toUpperCase();
    if (key === "END") {
      return { cards: Object.fromEntries(cards), dataStart: roundUp(at + CARD, BLOCK) };
    }
    // Without this, a header that lost its END would run on and take the next HDU's data.
    if (!/^[ -~]*$/.test(key) || (key === "XTENSION" && at > start)) break;
    const value = parseCardValue(card.slice(9));
    const previous = cards.get(lastKey);
    if (key === "CONTINUE" && typeof previous === "string" && previous.endsWith("&")) {
      cards.set(lastKey, previous.slice(0, -1) + (value ?? ""));
    } else if (card[8] === "=" && value !== undefined && !cards.has(key)) {
      cards.set(key, value);
      lastKey = key;
    } else {
      lastKey = "";
    }
  }
  throw damaged(label, "its header has no END card");
}

export function numberCard(cards: Cards, key: string, label: string, otherwise?: number): number {
  const value = cards[key] ?? otherwise;
  if (typeof value === "number" && Number.isFinite(value)) return value;
  throw damaged(label, `the card ${key} is ${value === undefined ? "missing" : "not a number"}`);
}

export function countCard(cards: Cards, key: string, label: string, otherwise?: number): number {
  const value = numberCard(cards, key, label, otherwise);
  if (Number.isSafeInteger(value) && value >= 0) return value;
  throw damaged(label, `the card ${key} is ${value}, which is not a count`);
}
