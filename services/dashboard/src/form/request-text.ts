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

/** The command that submits the sweep from a POSIX shell. It names the token and never holds it. */
export function curlText(sweep: unknown, server: string, needsToken: boolean): string {
  return [
    `curl ${shellWord(`${server}v1/sweeps`)}`,
    ...(needsToken ? ['-H "Authorization: Bearer $FLUXFLOOR_TOKEN"'] : []),
    "-H 'Content-Type: application/json'",
    `--data-binary ${shellWord(JSON.stringify(sweep))}`,
  ].join(" \\\n  ");
}
