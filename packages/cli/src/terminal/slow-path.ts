/** For a command that computes on this machine: says once if that will be slow, and the cure. */
export async function noticeSlowPath(): Promise<void> {
  const { blasInfo, SLOW_PATH_NOTICE } = await import("@fluxfloor/linalg");
  if (blasInfo().library === "portable") console.error(SLOW_PATH_NOTICE);
}
