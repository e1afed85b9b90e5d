/** For a command that computes on this machine: says once if that will be slow, and the cure. */
export async function noticeSlowPath(): Promise<void> {
  const slow = (await import("@fluxfloor/linalg")).slowPath();
  if (slow) console.error(slow.notice);
}
