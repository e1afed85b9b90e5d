import { fieldErrors, parseOrThrow } from "@fluxfloor/contracts";
import { conflicts } from "./conflicts.ts";
import { type Recipe, recipeSchema } from "./schema.ts";

/** Fills in the defaults, or throws `invalid-recipe` with each wrong field. Reads no file. */
export function parseRecipe(value: unknown): Recipe {
  const recipe = parseOrThrow(recipeSchema, value, "invalid-recipe");
  const errors = [...conflicts(recipe)];
  if (errors.length > 0) throw fieldErrors("invalid-recipe", errors);
  return recipe;
}
