export { ended, hasEnded, stopChild, stopWithParent } from "./embedded/child.ts";
export { freePort } from "./embedded/free-port.ts";
export { postgresUrl, startPostgres, stopPostgres } from "./embedded/postgres.ts";
