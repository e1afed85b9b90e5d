import type { Locator, Page } from "playwright-core";

export const field = (page: Page, path: string): Locator => page.locator(`[name="${path}"]`);
export const button = (page: Page, name: string): Locator =>
  page.getByRole("button", { name, exact: true });

const editor = (page: Page) => page.getByLabel("The request as JSON");

export function paste(page: Page, request: unknown): Promise<void> {
  return editor(page).fill(JSON.stringify(request));
}

/** The request as the form shows it. */
export async function shownRequest(page: Page): Promise<unknown> {
  return JSON.parse(await editor(page).inputValue());
}

/** Presses the form's main button, and gives what was sent and what was answered. */
export async function submit(page: Page) {
  const [response] = await Promise.all([
    page.waitForResponse(
      (each) => each.request().method() !== "GET" && !each.url().includes("/frames"),
    ),
    page.locator("form [type=submit]").click(),
  ]);
  await (response.ok()
    ? page.locator(".request-form").waitFor({ state: "detached" })
    : page.getByRole("alert").waitFor());
  return {
    sent: response.request().postDataJSON(),
    ok: response.ok(),
    answer: await response.json(),
  };
}

/** The error under a field. */
export async function errorOf(page: Page, path: string): Promise<string> {
  const notes = await field(page, path).getAttribute("aria-describedby");
  return page.locator(`[id="${notes}"] .field-error`).innerText();
}

/** The paths of the fields that are marked as wrong. */
export function marked(page: Page): Promise<string[]> {
  return page.locator('[aria-invalid="true"]').evaluateAll((all) => all.map((each) => each.name));
}
