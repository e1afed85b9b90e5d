// Numbers as people type them in YAML, which it would take for text, or for several numbers.
import { isPair, isScalar, type Scalar, type ScalarTag, type YAMLMap, type YAMLSeq } from "yaml";

/** −1.5 and 1e−8, with the minus sign or the dash that a paper or a word processor has. */
export const TYPESET_MINUS: ScalarTag = {
  tag: "tag:yaml.org,2002:float",
  default: true,
  test: /^(?=.*[−–])[-+−–]?(\d+\.?\d*|\.\d+)([eE][-+−–]?\d+)?$/,
  resolve: (text) => Number(text.replace(/[−–]/g, "-")),
};

function numberIn(node: unknown): Scalar.Parsed | undefined {
  return isScalar(node) && typeof node.value === "number" ? (node as Scalar.Parsed) : undefined;
}

/**
 * Inside brackets or braces a comma parts items, so 1,000 and 0,5 become two. `[1,2,3]` is
 * ordinary, so a list is doubted only for a leading zero, or where it is otherwise spaced and the
 * split breaks its order.
 */
export function findSplitNumber({
  flow,
  items,
}: YAMLMap | YAMLSeq): { offset: number; message: string } | undefined {
  if (!flow) return undefined;
  const values = items.map((item) => numberIn(isPair(item) ? item.value : item));
  const starts = items.map((item) => numberIn(isPair(item) ? !item.value && item.key : item));
  const gaps = items.map((_, i) => Number(starts[i + 1]?.range[0]) - Number(values[i]?.range[1]));
  const isSpaced = gaps.includes(", ".length);
  for (const [i, gap] of gaps.entries()) {
    const [before, head, tail] = [values[i - 1], values[i], starts[i + 1]];
    if (gap !== ",".length || !head || !tail || !/^[-+−]?\d+$/.test(head.source)) continue;
    const breaksOrder = isSpaced && Number(before?.value) > Number(head.value);
    if (!(isPair(items[i + 1]) || /^0\d/.test(tail.source) || breaksOrder)) continue;
    const [a, b] = [head.source, tail.source];
    const meant = /^\d{3}$/.test(b) && a !== "0" ? `${a}${b}` : `${a}.${b}`;
    const message = `${a},${b} would be read as two numbers. Write ${meant} for one, or a space after the comma for two`;
    return { offset: head.range[0], message };
  }
  return undefined;
}
