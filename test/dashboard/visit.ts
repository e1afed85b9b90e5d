import { readFile } from "node:fs/promises";
import axe from "axe-core";
import type { Browser, BrowserContextOptions, Locator, Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { waitFor } from "../support/wait.ts";
import { launchChromium } from "./browser.ts";

export const MARKUP = "<img src=x onerror=alert(1)>";
export const FORMULA = "=1+1";

let browser: Browser;

/** Gives the calling test file a Chromium. */
export function withChromium(): void {
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());
}

interface VisitOptions extends BrowserContextOptions {
  /** Console errors that the test sets out to cause. */
  expected?: RegExp;
}

/** Opens a page. The test fails on a console error or warning, an alert, or a request elsewhere. */
export async function visit(
  url: string,
  { expected, ...options }: VisitOptions = {},
): Promise<Page> {
  const page = await browser.newPage(options);
  page.setDefaultTimeout(60_000);
  const faults: string[] = [];
  page.on("console", (message) => {
    if (["error", "warning"].includes(message.type())) faults.push(message.text());
  });
  page.on("pageerror", (error) => faults.push(String(error.stack)));
  page.on("dialog", (dialog) => {
    if (dialog.type() !== "confirm") faults.push(`A dialog: ${dialog.message()}`);
    return dialog.accept();
  });
  page.on("request", (request) => {
    const own = [url.split("#")[0], "data:", "blob:"].some((start) =>
      request.url().startsWith(start),
    );
    if (!own) faults.push(`A request for ${request.url()}`);
  });
  // A violation that a script catches never reaches the console by itself.
  await page.addInitScript(() => {
    addEventListener("securitypolicyviolation", (event) =>
      console.error(`The policy blocked ${event.blockedURI}`),
    );
  });
  onTestFinished(async () => {
    await page.close();
    expect(faults.filter((fault) => !expected?.test(fault))).toEqual([]);
  });
  await page.goto(url);
  return page;
}

/** Waits until the view shows `text` and has nothing left to load. */
export async function settled(page: Page, text: string): Promise<void> {
  await page.locator("main").getByText(text).filter({ visible: true }).first().waitFor();
  await waitFor("the view to load", async () => (await page.locator(".waiting").count()) === 0);
  expect(await page.getByRole("alert").allTextContents()).toEqual([]);
}

/** The serious and critical findings of axe. */
export async function seriousFindings(page: Page): Promise<string[]> {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() =>
    (window as unknown as { axe: typeof axe }).axe.run({ resultTypes: ["violations"] }),
  );
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`);
}

export async function downloadFrom(button: Locator): Promise<{ name: string; bytes: Buffer }> {
  const [download] = await Promise.all([button.page().waitForEvent("download"), button.click()]);
  return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
}

export function rowsOf(page: Page, table: string): Promise<string[][]> {
  return page
    .getByRole("table", { name: table, exact: true })
    .locator("tbody tr")
    .evaluateAll((rows) =>
      rows.map((row) => [...row.children].map((cell) => cell.textContent ?? "")),
    );
}
