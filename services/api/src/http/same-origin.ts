import { BlockList, isIP } from "node:net";
import { FluxfloorError } from "@fluxfloor/contracts";
import type { FastifyRequest } from "fastify";

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8);
LOOPBACK.addAddress("::1", "ipv6");

export function isLoopback(host: string): boolean {
  const address = host.replace(/^\[(.*)\]$/, "$1");
  const family = isIP(address);
  if (family === 0) return address.toLowerCase() === "localhost";
  return LOOPBACK.check(address, family === 4 ? "ipv4" : "ipv6");
}

function refuse(cause: string): never {
  throw new FluxfloorError(
    "foreign-origin",
    `${cause} Without FLUXFLOOR_API_TOKENS this server answers only its own pages, and programs on its own machine.`,
  );
}

/** Keeps other sites' pages from using a server that has no tokens through its user's browser. */
export function requireSameOrigin(
  { headers, method }: FastifyRequest,
  allowedHosts: string[],
): void {
  const host = (headers.host ?? "").toLowerCase();
  // A site can point its own name at 127.0.0.1, and its pages are then of the same origin.
  const name = host.replace(/:\d+$/, "");
  if (!isLoopback(name) && !allowedHosts.some((allowed) => allowed.toLowerCase() === name)) {
    refuse(`The request is addressed to "${name}", which is not in FLUXFLOOR_ALLOWED_HOSTS.`);
  }
  const { origin } = headers;
  if (origin !== undefined && origin !== `http://${host}` && origin !== `https://${host}`) {
    refuse(`The request comes from a page of ${origin}.`);
  }
  // Images, scripts and frames are fetched with no Origin. Following a link is harmless.
  const site = headers["sec-fetch-site"];
  const followsLink = method === "GET" && headers["sec-fetch-dest"] === "document";
  if ((site === "cross-site" || site === "same-site") && !followsLink) {
    refuse("The request comes from a page of another site.");
  }
}
