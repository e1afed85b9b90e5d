import { FluxfloorError } from "@fluxfloor/contracts";
import { expect, test, vi } from "vitest";
import { follow, watch } from "../src/commands/life.ts";
import { OBSERVATION } from "../src/commands/observation.ts";

test("where the server goes away during the report, the hint names the submission's own kind", async () => {
  const observation = { id: "abc", status: "completed", error: null, warnings: [], estimate: null };
  const away = () => Promise.reject(new FluxfloorError("unavailable", "Cannot reach it."));
  const life = { wait: async () => observation };
  const client = new Proxy(
    { submissions: { observation: life } },
    { get: (own, name) => own[name] ?? away },
  );
  const kind = { ...OBSERVATION, print: async () => [] };
  await expect(follow(kind, { client }, observation, { out: "report" })).rejects.toThrow(
    "run: fluxfloor observation show abc --out FOLDER",
  );
});

test("an observation shows how far its search has come", async () => {
  const running = { status: "running", warnings: [], progress: { fraction: 0.4, etaSeconds: 30 } };
  const life = { wait: async (_, { onProgress }) => onProgress(running) };
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  await watch(OBSERVATION, { submissions: { observation: life } }, "abc");
  const shown = write.mock.calls.join();
  write.mockRestore();
  expect(shown).toMatch(/40% searched, 30 s left/);
});
