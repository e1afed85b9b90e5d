/** Markup that is already safe. Anything else that enters `markup` is escaped. */
export interface Markup {
  readonly safe: string;
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export function escapeText(text: string): string {
  return text
    .replace(/[&<>"]/g, (mark) => ENTITIES[mark])
    .replace(/[\ufffe\uffff\p{Cs}]/gu, "\ufffd");
}

type Part = Markup | string | number | Part[];

function textOf(part: Part): string {
  if (Array.isArray(part)) return part.map(textOf).join("");
  return typeof part === "object" ? part.safe : escapeText(String(part));
}

/** A template of HTML or XML. */
export function markup(template: TemplateStringsArray, ...parts: Part[]): Markup {
  return { safe: String.raw({ raw: template }, ...parts.map(textOf)) };
}

/** An element as XML, alike in browsers and under linkedom, whose own writer escapes too little. */
export function markupOf(node: Node): Markup {
  if (node.nodeType !== node.ELEMENT_NODE) return markup`${node.textContent ?? ""}`;
  const { localName, attributes, childNodes } = node as Element;
  const pairs = [...attributes].map(({ name, value }) => markup` ${name}="${value}"`);
  return markup`<${localName}${pairs}>${[...childNodes].map(markupOf)}</${localName}>`;
}
