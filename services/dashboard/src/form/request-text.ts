/** Indented JSON, with each list of numbers on one line. */
export function requestText(request: unknown): string {
  // No string holds a bare line break, so this matches only lists.
  return JSON.stringify(request, null, 2).replace(/\[\n[\d\s,.e+-]+\]/g, (list) =>
    list.replace(/\s+/g, "").replaceAll(",", ", "),
  );
}

function shellWord(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** The command that sends a request from a POSIX shell. It names the token and never holds it. */
export function curlText(method: string, url: string, body: unknown, needsToken: boolean): string {
  return [
    `curl ${method === "POST" ? "" : `-X ${method} `}${shellWord(url)}`,
    ...(needsToken ? ['-H "Authorization: Bearer $FLUXFLOOR_TOKEN"'] : []),
    "-H 'Content-Type: application/json'",
    `--data-binary ${shellWord(JSON.stringify(body))}`,
  ].join(" \\\n  ");
}
