import { FluxfloorError } from "@fluxfloor/contracts";
import { expect, test } from "vitest";
import { follow } from "../src/commands/life.ts";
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
