import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { generatedDocs } from "../scripts/generated-docs.ts";
import { ROOT } from "./support/command.ts";

const read = (page) => readFileSync(join(ROOT, page), "utf8");
const PAGES = readdirSync(join(ROOT, "docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);

function anchorsOf(page) {
  const headings = read(page).match(/^#+ .*/gm);
  return headings.map((heading) =>
    heading
      .replace(/^#+ |[^\p{L}\d -]/gu, "")
      .toLowerCase()
      .replaceAll(" ", "-"),
  );
}

it.each(Object.entries(generatedDocs()))("docs/%s is what `npm run docs` writes", (name, text) => {
  expect(read(`docs/${name}`)).toBe(text);
});

it("the README lists every page", () => {
  expect(PAGES.filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
});

it("every link between pages leads somewhere", () => {
  const broken = ["README.md", "CONTRIBUTING.md", ...PAGES].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(
      ([link, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        const leads =
          existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor));
        return leads ? [] : `${page}: ${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
});
