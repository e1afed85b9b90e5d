import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { type Content, withHeadStart } from "../src/inputs/head-start.ts";

const ours = [{ key: "basis", sha256: "ours" }];
const theirs = [{ key: "basis", sha256: "theirs" }];

function storing(foretold: Content[] | null, blobs: Content[]) {
  return async (foretell: (blobs: Content[]) => void) => {
    if (foretold) foretell(foretold);
    await nextTurn();
    return { blobs };
  };
}

test.each([
  ["the store keeps the foretold bytes", ours, ours, 1],
  ["another worker's bytes came first", ours, theirs, 2],
  ["nothing is foretold", null, theirs, 1],
])("the result is of the stored bytes when %s", async (_, foretold, stored, calls) => {
  const work = vi.fn(async ([blob]: Content[]) => blob.sha256);
  const [, result] = await withHeadStart(storing(foretold, stored), work);
  expect(result).toBe(stored[0].sha256);
  expect(work).toHaveBeenCalledTimes(calls);
});

test("early work that fails is done again, and a lasting failure is reported", async () => {
  const work = vi.fn().mockRejectedValueOnce(new Error("passing")).mockResolvedValue("done");
  expect((await withHeadStart(storing(ours, ours), work))[1]).toBe("done");
  work.mockRejectedValue(new Error("lasting"));
  await expect(withHeadStart(storing(ours, ours), work)).rejects.toThrow("lasting");
});

test("when storing fails, the early work has ended before the error comes", async () => {
  let ended = false;
  const outcome = withHeadStart(
    async (foretell) => {
      foretell(ours);
      throw new Error("disk full");
    },
    async () => {
      await nextTurn();
      ended = true;
    },
  );
  await expect(outcome).rejects.toThrow("disk full");
  expect(ended).toBe(true);
});
