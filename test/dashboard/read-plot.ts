import type { Locator } from "playwright-core";

/** "5.4×10⁻⁷" as a number. */
export function numberOf(text: string): number {
  const plain = text
    .replace(/^10(?=[⁻⁰¹²³⁴-⁹])/, "1×10")
    .replace("×10", "e")
    .normalize("NFKD");
  return Number(plain.replaceAll("−", "-"));
}

interface Tick {
  label: string;
  pixel: number;
}

function readerOf(ticks: Tick[], scale: "log" | "linear"): (pixel: number) => number {
  const usable = ticks.filter(({ label }) => scale === "linear" || label !== "0");
  const [first, last] = [usable[0], usable[usable.length - 1]];
  const [from, to] = [numberOf(first.label), numberOf(last.label)];
  return (pixel) => {
    const share = (pixel - first.pixel) / (last.pixel - first.pixel);
    return scale === "log" ? from * (to / from) ** share : from + (to - from) * share;
  };
}

/**
 * Reads marks off a plot as a person would: from where they lie between the labelled ticks. Gives
 * each matching marker's centre, each level line's left end, and each vertex of a curve.
 */
export async function readPlot(
  figure: Locator,
  marks: string,
  scales: { x: "log" | "linear"; y: "log" | "linear" },
): Promise<{ x: number; y: number }[]> {
  const panel = figure
    .locator(".drawing svg")
    .filter({ has: figure.page().locator(marks) })
    .last();
  const { xTicks, yTicks, points } = await panel.evaluate((svg, selector) => {
    const all = (query: string) => [...svg.querySelectorAll(query)];
    const pairs = (text: string | null) =>
      [...(text ?? "").matchAll(/([\d.e-]+),([\d.e-]+)/g)].map((pair) => [
        Number(pair[1]),
        Number(pair[2]),
      ]);
    const ticks = (side: string, at: number) =>
      all(`.${side}[data-mark$="tick label"] text`).map((text) => ({
        label: text.textContent ?? "",
        pixel: pairs(text.getAttribute("transform"))[0][at],
      }));
    const placesOf = (mark: Element) => {
      const [x, y] = mark.tagName === "circle" ? ["cx", "cy"] : ["x1", "y1"];
      if (mark.hasAttribute(x))
        return [[Number(mark.getAttribute(x)), Number(mark.getAttribute(y))]];
      return pairs(mark.getAttribute("transform") ?? mark.getAttribute("d"));
    };
    return {
      xTicks: ticks("bottom", 0),
      yTicks: ticks("left", 1),
      points: all(selector).flatMap(placesOf),
    };
  }, marks);
  const [readX, readY] = [readerOf(xTicks, scales.x), readerOf(yTicks, scales.y)];
  return points.map(([x, y]) => ({ x: readX(x), y: readY(y) }));
}
