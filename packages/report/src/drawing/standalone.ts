import { markup, markupOf } from "../markup.ts";
import type { Figure } from "./figure.ts";
import { FONT, SVG_NAMESPACE, shorten, sizeOf } from "./svg.ts";

export const PRINT_WIDTH = 820;
const MARGIN = 12;
const TITLE_HEIGHT = 28;

/** A figure as an SVG file: its title above it, dark on white, needing nothing else. */
export function standaloneSvg(figure: Figure, document: Document): string {
  const drawing = figure.draw({ document, width: PRINT_WIDTH });
  const width = PRINT_WIDTH + 2 * MARGIN;
  const height = sizeOf(drawing).height + TITLE_HEIGHT + 2 * MARGIN;
  const left = (width - sizeOf(drawing).width) / 2;
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="${SVG_NAMESPACE}" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" color="#111111" font-family="${FONT["font-family"]}" role="img">
<title>${figure.title}</title>
<desc>${figure.caption}</desc>
<rect width="${width}" height="${height}" fill="#ffffff"/>
<text x="${width / 2}" y="${MARGIN + 14}" text-anchor="middle" font-size="14" font-weight="bold" fill="currentColor">${shorten(figure.title, PRINT_WIDTH * 0.85)}</text>
<g transform="translate(${left},${MARGIN + TITLE_HEIGHT})">${markupOf(drawing)}</g>
</svg>
`.safe;
}
