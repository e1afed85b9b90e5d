import type { Page } from "@fluxfloor/contracts";

export type PageQuery = { limit?: number; cursor?: string };

/** Every item of a list, as in `allItems((cursor) => client.listSweeps({ cursor }))`. */
export async function allItems<T>(
  getPage: (cursor: string | undefined) => Promise<Page<T>>,
): Promise<T[]> {
  const pages = [await getPage(undefined)];
  for (let cursor = pages[0].nextCursor; cursor; cursor = pages[pages.length - 1].nextCursor) {
    pages.push(await getPage(cursor));
  }
  return pages.length === 1 ? pages[0].items : pages.flatMap((page) => page.items);
}
