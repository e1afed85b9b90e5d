import type { Table } from "../csv.ts";

/** Where a figure is drawn. */
export interface Canvas {
  /** The browser's, or linkedom's in Node. */
  document: Document;
  /** In pixels. Panels and legends wrap to fit it. */
  width: number;
  /** Adds tips that follow the pointer, which need a browser. */
  interactive?: boolean;
}

export interface Figure {
  /** A safe file name, without an extension. */
  stem: string;
  title: string;
  /** How to read it. */
  caption: string;
  /** The numbers that it shows. */
  data(): Table;
  /** Text and axes take `currentColor`, so one drawing serves light and dark. */
  draw(canvas: Canvas): SVGElement;
}

/** A figure of an unfinished sweep, marked so that a file saved from it still says so. */
export function asProvisional(figure: Figure): Figure {
  return { ...figure, stem: `${figure.stem}-provisional`, title: `Provisional: ${figure.title}` };
}
