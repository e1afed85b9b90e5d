import type { Warning } from "@fluxfloor/contracts";
import { type Combination, describeCombination } from "./combinations.ts";
import { COST_CODES } from "./estimate.ts";

/** Warnings that differ only in their numbers are of one kind. */
export function warningKind({ code, message }: Warning): string {
  return code + message.replace(/[-+−]?\d[\d.,]*(e[-+]?\d+)?/g, "");
}

/** The first of each kind, which names its combination unless all of them give that very warning. */
export function gatherWarnings(
  byCombination: [Combination, Warning[]][],
  combinations: number,
): Warning[] {
  const kinds = new Map<string, Map<Combination, Warning>>();
  for (const [combination, warnings] of byCombination) {
    for (const warning of warnings.filter(({ code }) => !COST_CODES.includes(code))) {
      const given = kinds.get(warningKind(warning)) ?? new Map();
      kinds.set(
        warningKind(warning),
        given.has(combination) ? given : given.set(combination, warning),
      );
    }
  }
  return [...kinds.values()].map((given) => {
    const [[combination, first]] = given;
    const alike = [...given.values()].filter(({ message }) => message === first.message);
    if (alike.length === combinations) return first;
    const more = given.size > 1 ? ` (and ${given.size - 1} more)` : "";
    return {
      ...first,
      message: `With ${describeCombination(combination)}${more}: ${first.message}`,
    };
  });
}
