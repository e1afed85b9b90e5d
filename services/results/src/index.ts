export { backupStore, type DumpCounts } from "./database/backup.ts";
export { checkStore } from "./database/check.ts";
export { migrate } from "./database/migrate.ts";
export { restoreStore } from "./database/restore.ts";
export { startResults } from "./start.ts";
