import rateLimit from "@fastify/rate-limit";
import { FluxfloorError } from "@fluxfloor/contracts";
import type { Settings } from "@fluxfloor/runtime";
import { isLoopback, requireSameOrigin } from "./same-origin.ts";
import { createTokenCheck, type Grant } from "./tokens.ts";
import type { App } from "./validation.ts";

function hasTokens({ apiTokens, readTokens }: Settings): boolean {
  return apiTokens.length + readTokens.length > 0;
}

function requireGrant(grant: Grant | undefined, authorization: string | undefined): Grant {
  if (grant) return grant;
  const cause = authorization ? "The token is not one of this server's." : "There is no token.";
  throw new FluxfloorError("unauthorized", `${cause} Send "Authorization: Bearer TOKEN".`);
}

export function refuseOpenServer(settings: Settings): void {
  if (settings.privateMetrics && !hasTokens(settings)) {
    throw new FluxfloorError(
      "invalid-settings",
      "FLUXFLOOR_PRIVATE_METRICS asks for a token, and there is none. Set FLUXFLOOR_API_TOKENS.",
    );
  }
  if (hasTokens(settings) || isLoopback(settings.host)) return;
  throw new FluxfloorError(
    "invalid-settings",
    `HOST is ${settings.host}, which other machines can reach. Set FLUXFLOOR_API_TOKENS, or listen on 127.0.0.1.`,
  );
}

/** Guards every route of a server without tokens. */
export function refuseOtherSites(app: App, settings: Settings): void {
  if (hasTokens(settings)) return;
  app.addHook("onRequest", async (request) => requireSameOrigin(request, settings.allowedHosts));
}

/** The metrics hold the names of schedules. */
export function guardMetrics(app: App, { privateMetrics, apiTokens, readTokens }: Settings): void {
  if (!privateMetrics) return;
  const grantOf = createTokenCheck(apiTokens, readTokens);
  app.addHook("onRequest", async ({ routeOptions, headers: { authorization } }) => {
    if (routeOptions.url === "/metrics") requireGrant(grantOf(authorization), authorization);
  });
}

/** Guards the routes of `scope` itself, so no other spelling of their URLs gets past it. */
export async function requireTokens(scope: App, settings: Settings): Promise<void> {
  if (!hasTokens(settings)) return;
  const grantOf = createTokenCheck(settings.apiTokens, settings.readTokens);
  const max = settings.rateLimitPerMinute;
  await scope.register(rateLimit, {
    global: false,
    max,
    timeWindow: 60_000,
    // Requests without a valid token count against their address, and so use up nobody's share.
    keyGenerator: ({ headers, ip }) => grantOf(headers.authorization)?.label ?? ip,
    errorResponseBuilder: (_, { after }) =>
      new FluxfloorError(
        "rate-limited",
        `The limit is ${max} requests a minute (FLUXFLOOR_RATE_LIMIT). Try again in ${after}.`,
      ),
  });
  scope.addHook("onRequest", scope.rateLimit());
  scope.addHook("onRequest", async (request) => {
    const { authorization } = request.headers;
    const grant = requireGrant(grantOf(authorization), authorization);
    request.log = request.log.child({ token: grant.label });
    if (!grant.mayWrite && request.method !== "GET" && request.method !== "HEAD") {
      throw new FluxfloorError("read-only", `This token may GET, but not ${request.method}.`);
    }
  });
}
