import { type DestinationStream, type Logger, pino } from "pino";
import type { Settings } from "./settings.ts";

/** Shorter texts occur by chance, and hiding them would garble the log. */
const SHORTEST_SECRET = 8;

function secretsOf(settings: Settings): string[] {
  const { apiTokens, readTokens, serviceToken, webhookUrl, databaseUrl, redisUrl } = settings;
  const passwords = [databaseUrl, redisUrl].map((url) => /:\/\/[^:@]*:(.+)@/.exec(url ?? "")?.[1]);
  return [...apiTokens, ...readTokens, serviceToken, webhookUrl, ...passwords]
    .flatMap((secret) => (secret && secret.length >= SHORTEST_SECRET ? secret : []))
    .map((secret) => JSON.stringify(secret).slice(1, -1));
}

/** JSON lines on standard output. The settings' secrets are hidden wherever they turn up. */
export function createLogger(
  service: string,
  settings: Settings,
  destination?: DestinationStream,
): Logger {
  const secrets = secretsOf(settings);
  const hide = (line: string): string =>
    secrets.reduce((text, secret) => text.replaceAll(secret, "[secret]"), line);
  return pino(
    {
      name: service,
      level: settings.logLevel,
      redact: {
        paths: ["req.headers.authorization", "err.client", "err.command"],
        remove: true,
      },
      hooks: { streamWrite: hide },
    },
    destination,
  );
}
