import { describeEstimate } from "@fluxfloor/report/effort";
import { describeCandidate } from "@fluxfloor/report/findings";
import { blame, prepareFolder } from "../inputs/files.ts";
import { readObservationFile } from "../inputs/observation-file.ts";
import { type ServerFlags, withSession } from "../session.ts";
import { findingsText } from "../terminal/findings-text.ts";
import { noticeSlowPath } from "../terminal/slow-path.ts";
import { print } from "../terminal/table.ts";
import { type Commands, commandsOf, follow, type Kind, type OutputFlags, submit } from "./life.ts";

export const OBSERVATION: Kind<"observation"> = {
  name: "observation",
  columns: [
    { title: "status", text: ({ status }) => status },
    { title: "best candidate", text: ({ best }) => (best ? describeCandidate(best) : "") },
    { title: "submitted", text: ({ createdAt }) => createdAt },
  ],
  estimate: (observation) => describeEstimate(observation) ?? "",
  step: ({ progress }) => ({
    ...progress,
    detail: `${Math.floor(100 * progress.fraction)}% searched`,
  }),
  async print(client, observation, flags) {
    if (observation.status !== "completed") return null;
    const findings = await client.getFindings(observation.id);
    print(findings, flags, () => findingsText(observation, findings, flags.all));
    return findings.warnings;
  },
  report: "buildObservationReport",
};

export const commands: Commands = commandsOf(OBSERVATION);

export async function observe(
  path: string,
  flags: ServerFlags & OutputFlags & { extension?: string },
): Promise<void> {
  const send = readObservationFile(path, flags);
  if (flags.out !== undefined) prepareFolder(flags.out);
  if (!flags.server) await noticeSlowPath();
  await withSession(flags, async (session) => {
    const request = await send(session.client);
    const submitted = await submit(OBSERVATION, session.client, request).catch(blame(path));
    await follow(OBSERVATION, session, submitted, flags);
  });
}
