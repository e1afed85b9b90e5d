/** Indented JSON, with each list of numbers on one line. */
export function sweepText(sweep: unknown): string {
  // No string holds a bare line break, so this matches only lists.
  return JSON.stringify(sweep, null, 2).replace(/\[\n[\d\s,.e+-]+\]/g, (list) =>
    list.replace(/\s+/g, "").replaceAll(",", ", "),
  );
}

function shellWord(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/**
 * The command that submits a sweep, or stores the named schedule, from a POSIX shell. It names the
 * token and never holds it.
 */
export function curlText(
  body: unknown,
  server: string,
  needsToken: boolean,
  schedule?: string,
): string {
  return [
    schedule === undefined
      ? `curl ${shellWord(`${server}v1/sweeps`)}`
      : `curl -X PUT ${shellWord(`${server}v1/schedules/${encodeURIComponent(schedule)}`)}`,
    ...(needsToken ? ['-H "Authorization: Bearer $FLUXFLOOR_TOKEN"'] : []),
    "-H 'Content-Type: application/json'",
    `--data-binary ${shellWord(JSON.stringify(body))}`,
  ].join(" \\\n  ");
}
