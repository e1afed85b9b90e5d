/** After Okabe and Ito: told apart under each common colour blindness, on white or near black. */
const SERIES = ["#1f83c4", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

export const INK = "currentColor";
export const GREY = "#8a8a8a";

/** After the sixth, colours come round again with dashes. */
export function seriesStyle(index: number): { colour: string; dash?: string } {
  const round = Math.floor(index / SERIES.length);
  return { colour: SERIES[index % SERIES.length], dash: round ? `${2 + 5 * round} 3` : undefined };
}
