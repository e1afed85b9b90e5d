// Writing or parsing megabytes of JSON at once would hold up every other request of a service.

const ITEMS_A_PIECE = 2000;

/** Part of a document's text. The texts of all its pieces, joined, are its JSON. */
export interface JsonPiece {
  text: string;
  /** Where set, the text is a run of the items of this field, after a comma unless it is the first. */
  itemsOf?: string;
}

function isLongList(value: unknown): value is unknown[] {
  return Array.isArray(value) && value.length > ITEMS_A_PIECE;
}

/** Splits a document at the long lists among its own fields. */
export function* jsonPieces(document: object): Generator<JsonPiece> {
  if (Array.isArray(document) || !Object.values(document).some(isLongList)) {
    yield { text: JSON.stringify(document) };
    return;
  }
  const fields = Object.entries(document).filter(([, value]) => value !== undefined);
  for (const [place, [field, value]] of fields.entries()) {
    const opening = `${place === 0 ? "{" : ","}${JSON.stringify(field)}:`;
    if (!isLongList(value)) {
      yield { text: opening + JSON.stringify(value) };
      continue;
    }
    yield { text: `${opening}[` };
    for (let first = 0; first < value.length; first += ITEMS_A_PIECE) {
      const items = JSON.stringify(value.slice(first, first + ITEMS_A_PIECE)).slice(1, -1);
      yield { text: first === 0 ? items : `,${items}`, itemsOf: field };
    }
    yield { text: "]" };
  }
  yield { text: "}" };
}

export interface JsonJoiner<T> {
  /** Takes a whole run of items, or any part of the rest. */
  add(bytes: Uint8Array, itemsOf?: string): void;
  finish(): T;
}

/** Parses each run of items as it arrives, which leaves little to parse at the end. */
export function joinJson<T>(): JsonJoiner<T> {
  const rest: Uint8Array[] = [];
  const lists: Record<string, unknown[]> = {};
  return {
    add(bytes: Uint8Array, itemsOf?: string): void {
      if (itemsOf === undefined) rest.push(bytes);
      else {
        lists[itemsOf] ??= [];
        lists[itemsOf].push(...JSON.parse(`[${Buffer.from(bytes).toString().replace(/^,/, "")}]`));
      }
    },
    finish: (): T => Object.assign(JSON.parse(Buffer.concat(rest).toString()), lists),
  };
}
