import { messageOf } from "@fluxfloor/contracts";
import type { Notice } from "@fluxfloor/contracts/rpc";
import { type Repetition, repeat } from "@fluxfloor/runtime";
import { Counter, type Registry } from "prom-client";
import type { Context } from "../context.ts";

const TIMEOUT_MS = 10_000;
/** A whole map can move at once. The schedule's runs list every cell. */
const MOST_CELLS = 100;

/** Chat services show `text`, and read markup and mentions in it, so names are made plain. */
function summarise({ schedule, run }: Notice): string {
  const name = schedule.replace(/[^\p{L}\p{N} ._-]/gu, "_");
  const moved = run.verdict === "drift" ? `, ${run.moved.length} of its limits moved` : "";
  return `fluxfloor schedule ${name}: ${run.verdict}${moved}`;
}

async function post(address: string, notice: Notice): Promise<void> {
  const { id, schedule, run } = notice;
  const url = new URL(address);
  const headers = new Headers({ "content-type": "application/json" });
  if (url.username || url.password) {
    const credentials = decodeURIComponent(`${url.username}:${url.password}`);
    headers.set("authorization", `Basic ${Buffer.from(credentials).toString("base64")}`);
    Object.assign(url, { username: "", password: "" });
  }
  const cells = { moved: run.moved.slice(0, MOST_CELLS), movedCount: run.moved.length };
  const response = await fetch(url, {
    method: "POST",
    headers,
    body: JSON.stringify({ id, schedule, text: summarise(notice), ...run, ...cells }),
    // Verdicts go only where the operator's setting says.
    redirect: "manual",
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  await response.body?.cancel();
  if (!response.ok) throw new Error(`It answered ${response.status}.`);
}

/** Sends each verdict to FLUXFLOOR_WEBHOOK_URL, at least once. */
export function startWebhook(context: Context, registry: Registry): Repetition | undefined {
  const { settings, log, results, draining } = context;
  const failures = new Counter({
    name: "fluxfloor_webhook_failures_total",
    help: "Verdicts that the webhook did not take, and that will be sent again",
    registers: [registry],
  });
  const url = settings.webhookUrl;
  if (!url) return undefined;
  return repeat("sending verdicts", settings.reconcileSeconds, log, async () => {
    for (const notice of await results.claimNotices()) {
      if (draining.aborted) return;
      try {
        await post(url, notice);
      } catch (error) {
        failures.inc();
        const reason = messageOf((error as Error).cause ?? error);
        log.warn({ reason, schedule: notice.schedule }, "the webhook did not take a verdict");
        continue;
      }
      await results.settleNotice(notice.id);
    }
  });
}
