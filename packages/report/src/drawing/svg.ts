export const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
export const FONT = { "font-family": "Helvetica, Arial, sans-serif", "font-size": 12 };

export function setAttributes(element: Element, attributes: Record<string, string | number>): void {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
}

export function svgElement(
  document: Document,
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElement {
  const element = document.createElementNS(SVG_NAMESPACE, tag);
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}

export function sizeOf(svg: Element): { width: number; height: number } {
  return { width: Number(svg.getAttribute("width")), height: Number(svg.getAttribute("height")) };
}

/** An estimate on the generous side, since Node cannot measure text. */
export function textWidth(text: string): number {
  const wide = text.match(/[A-Zmw@%]|[\u2e80-\u{10ffff}]/gu)?.length ?? 0;
  return 6.1 * [...text].length + 5 * wide;
}

export function shorten(text: string, width: number): string {
  const letters = [...text];
  if (textWidth(text) <= width) return text;
  while (letters.length > 1 && textWidth(`${letters.join("")}…`) > width) letters.pop();
  return `${letters.join("")}…`;
}

/** Sets drawings side by side in one SVG, wrapping at `width`. */
export function arrange(document: Document, width: number, parts: SVGElement[]): SVGElement {
  let [x, y, height] = [0, 0, 0];
  for (const part of parts) {
    const size = sizeOf(part);
    if (x > 0 && x + size.width > width) [x, y] = [0, height];
    setAttributes(part, { x, y });
    x += size.width;
    height = Math.max(height, y + size.height);
  }
  const box = { width, height, viewBox: `0 0 ${width} ${height}` };
  return svgElement(document, "svg", { ...box, ...FONT, fill: "currentColor" }, ...parts);
}

/** The width of each of `count` panels, in rows as even as can be, of at least `least` pixels. */
export function panelWidth(width: number, count: number, least: number): number {
  const rows = Math.ceil(count / Math.max(1, Math.floor(width / least)));
  return Math.floor(width / Math.ceil(count / rows));
}
