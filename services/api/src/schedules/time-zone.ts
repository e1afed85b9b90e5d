/** Abbreviations that mean one zone everywhere. */
const UNAMBIGUOUS = ["GMT", "UCT", "CET", "MET", "EET", "WET", "HST", "JST"];

const LIKELY: Record<string, string> = {
  BST: "Europe/London",
  IST: "Asia/Kolkata",
  EST: "America/New_York",
  CST: "America/Chicago",
  MST: "America/Denver",
  PST: "America/Los_Angeles",
};

/** A schedule that already has an abbreviation, `stored`, may keep it. */
export function timezoneFault(timeZone: string, stored?: string): string | undefined {
  const letters = timeZone.toUpperCase();
  const cure = `Give an IANA name, such as ${LIKELY[letters] ?? "Europe/Paris"} or UTC.`;
  try {
    new Intl.DateTimeFormat("en", { timeZone });
  } catch {
    return `"${timeZone}" is not a time zone. ${cure}`;
  }
  // The engine takes BST for Bangladesh, and EST for a zone without summer time.
  const isAmbiguous = /^[A-Z]{2,3}T$/.test(letters) && !UNAMBIGUOUS.includes(letters);
  if (!isAmbiguous || timeZone === stored) return undefined;
  return `"${timeZone}" is an abbreviation that several zones share. ${cure}`;
}
