// Which of an observation's files are the target's, which a reference star's, and which neither.

import type { FrameHeader, FramesSummary, ObservationRequest, Star } from "@fluxfloor/contracts";
import { frameCount } from "../../frames/user-frames.ts";
import type { Notes } from "./notes.ts";

export interface ListedFile {
  upload: string;
  name: string;
  summary: FramesSummary;
  /** That of its first frame. */
  header: FrameHeader;
  star: Star;
  /** The field that lists it, and its entry there. */
  path: "frames" | "science" | "reference";
  entry: number;
}

/** The frames of a file that are under one header. `index` is the first one's. */
export interface Part extends ListedFile {
  index: number;
  count: number;
}

/** Gives the reason to pass over a file, if it has one. */
type Reason = (file: ListedFile) => string | false | undefined;

const MOST_PASSED_OVER = 100;

export function nameFiles(files: { name: string }[], most: number = 5): string {
  const names = [...new Set(files.map(({ name }) => name))];
  const more = names.length > most ? ` and ${names.length - most} more` : "";
  return names.slice(0, most).join(", ") + more;
}

export function groupBy<T>(items: T[], keyOf: (item: T) => string | undefined): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key === undefined) continue;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(item);
  }
  return groups;
}

/** As in `F444W (a.fits, b.fits); F356W (c.fits)`. */
export function describeGroups(groups: Map<string, ListedFile[]>, most?: number): string {
  return [...groups]
    .slice(0, 20)
    .map(([key, files]) => `${key} (${nameFiles(files, most)})`)
    .join("; ");
}

function listFiles(request: ObservationRequest, uploads: Map<string, FramesSummary>): ListedFile[] {
  return (["frames", "science", "reference"] as const).flatMap((path) =>
    [request[path] ?? []].flat().flatMap((digests, entry) =>
      [digests].flat().map((upload) => {
        const summary = uploads.get(upload) as FramesSummary;
        const header = summary.parts?.[0].header ?? {};
        const stated = path === "science" ? "target" : "reference";
        const star = path === "frames" ? (header.star ?? "target") : stated;
        return {
          upload,
          name: summary.name ?? upload.slice(0, 12),
          summary,
          header,
          star,
          path,
          entry,
        };
      }),
    ),
  );
}

const plain = (text: string): string => text.toUpperCase().replace(/[^\p{L}\p{N}+]/gu, "");

/** `F444W` means `F444W/MASKRND/MASKA335R` too. */
function isFilter(wanted: string, filter: string): boolean {
  const parts = filter.split("/").map(plain);
  return wanted.split("/").every((part) => parts.includes(plain(part)));
}

/** A file that a field names stays, whatever its header, unless that field has proper frames too. */
function notFrames(files: ListedFile[]): Reason {
  const proper = new Set(
    files.filter(({ summary }) => !summary.passedOver).map(({ path }) => path),
  );
  return ({ summary: { passedOver, shape }, path }) =>
    frameCount(shape) === 0
      ? (passedOver ?? "a table")
      : (path === "frames" || proper.has(path)) && passedOver;
}

/** Such as a PSF in the frames' folder. */
function withoutHeader(files: ListedFile[]): Reason {
  const told = files.filter(({ path }) => path === "frames").map(({ header }) => header);
  const key = (["star", "northDeg"] as const).find((each) =>
    told.some((header) => header[each] !== undefined),
  );
  const reason = key === "star" ? "its header names no star" : "its header has no WCS";
  // An archive's file that does not say which star it shows is the target's.
  const isArchived = ({ observatory, wcs }: FrameHeader): unknown => observatory && wcs;
  return ({ header, path }) =>
    path === "frames" && key && header[key] === undefined && !isArchived(header) && reason;
}

function lesserProduct(files: ListedFile[]): Reason {
  const exposures = groupBy(
    files,
    ({ summary, path }) => summary.product && `${path} ${summary.product.exposure}`,
  );
  const rankOf = ({ summary }: ListedFile): number => summary.product?.rank ?? 0;
  return (file) => {
    const same = exposures.get(`${file.path} ${file.summary.product?.exposure}`);
    const better = same?.find((other) => rankOf(other) < rankOf(file));
    return better && "another product of an exposure that is searched";
  };
}

function checkOneOfEach(
  files: ListedFile[],
  { filter, targetName }: ObservationRequest,
  { report, warn }: Notes,
): void {
  const filters = groupBy(files, ({ header }) => header.filter?.toUpperCase());
  if (filters.size > 1) {
    const verb = filter ? "fits several" : "is required, since the files have several";
    report(
      "filter",
      `${verb}: ${describeGroups(filters)}. Choose one: frames of different filters cannot be subtracted.`,
    );
  }
  const own = files.filter(({ star }) => star === "target");
  const targets = groupBy(own, ({ header }) => header.target && plain(header.target));
  if (targets.size < 2 || targetName) return;
  const choices = describeGroups(
    new Map([...targets.values()].map((each) => [`${each[0].header.target}`, each])),
  );
  // Observers write the roll or the sequence into OBJECT, so only an archive's name is sure.
  if (own.some(({ path, header }) => path === "frames" || header.observatory)) {
    report(
      "targetName",
      `is required, since the files have several targets: ${choices}. Choose one.`,
    );
  } else {
    warn(
      "several-targets",
      `The science files name several objects, which were searched as one: ${choices}. If they are different stars, choose one with targetName.`,
    );
  }
}

function partsOf(file: ListedFile): Part[] {
  const { shape, parts = [{ frames: frameCount(shape), header: {} }] } = file.summary;
  let index = 0;
  return parts.map(({ frames: count, header }) => {
    index += count;
    return { ...file, header, index: index - count, count };
  });
}

/** The frames to search, as they were listed, or in time order where their headers sorted them. */
export function chooseFiles(
  request: ObservationRequest,
  uploads: Map<string, FramesSummary>,
  notes: Notes,
): Part[] {
  const { filter, targetName } = request;
  const listed = listFiles(request, uploads);
  const rules: ((files: ListedFile[]) => Reason)[] = [
    notFrames,
    withoutHeader,
    () =>
      ({ header }) =>
        filter && header.filter && !isFilter(filter, header.filter) && `filter ${header.filter}`,
    () =>
      ({ header, star }) =>
        targetName &&
        star === "target" &&
        header.target &&
        plain(header.target) !== plain(targetName) &&
        `target ${header.target}`,
    lesserProduct,
  ];
  const reasons = new Map<ListedFile, string>();
  let files = listed;
  for (const rule of rules) {
    const reasonOf = rule(files);
    for (const file of files) {
      const reason = reasonOf(file);
      if (reason) reasons.set(file, reason);
    }
    files = files.filter((file) => !reasons.has(file));
  }
  const passed = describeGroups(
    groupBy(listed, (file) => reasons.get(file)),
    MOST_PASSED_OVER,
  );
  if (passed) notes.warn("files-passed-over", `Files that were passed over: ${passed}.`);

  const isLost = (star: Star): boolean => !files.some((file) => file.star === star);
  if (isLost("target")) {
    const references =
      files.length > 0 ? ` These are a reference star's: ${nameFiles(files)}.` : "";
    notes.report(
      request.frames ? "frames" : "science",
      `holds no frame of the target.${references}${passed && ` Passed over: ${passed}.`}`,
    );
  } else if (request.reference && isLost("reference")) {
    notes.report("reference", `holds no frame that can be used. Passed over: ${passed}.`);
  }
  checkOneOfEach(files, request, notes);
  const misfiled = files.filter(({ header, star }) => (header.star ?? star) !== star);
  if (misfiled.length > 0) {
    notes.warn(
      "header-disagrees",
      `These files were taken as science and reference list them, but their headers give them to the other star: ${nameFiles(misfiled)}.`,
    );
  }
  if (request.frames && files.every(({ header }) => header.startMjd)) {
    files.sort((a, b) => Number(a.header.startMjd) - Number(b.header.startMjd));
  }
  return files.flatMap(partsOf);
}
