// What a FITS header says of its frames (observations.md, "Headers").
import type { FrameHeader } from "@fluxfloor/contracts";
import type { Cards } from "../fits/header.ts";
import { celestialWcs, numberIn } from "./celestial-wcs.ts";

const DAY_SECONDS = 86_400;
const MJD_OF_1970 = 40_587;

/** What pipelines write where they have no value. */
const NO_VALUE = /^(|N\/?A|NONE|NULL|UNKNOWN)$/i;
const PER_SECOND = /\s*(\/\s*(s|sec|second)|[ .*]s(\*\*|\^)?\(?-1\)?| per second)(?![a-z])/;
const COUNTED: [RegExp, string][] = [
  [/^(e-?|(detected |photo-?)?(electron|photon)s?|ph)$/, "electron"],
  [/^(adus?|dn|counts?|cts?)$/, "count"],
];
/** Fluxes and surface brightnesses do not grow with the exposure. */
const FLUX = /jy\b|\berg\b|\bw\b/;

export function textIn(cards: Cards, ...keys: string[]): string | undefined {
  return keys
    .map((key) =>
      String(cards[key] ?? "")
        .trim()
        .slice(0, 100),
    )
    .find((text) => !NO_VALUE.test(text));
}

/** corgidrp has written its flags as logicals, as numbers and as text. */
export function flagIn(cards: Cards, key: string): boolean | undefined {
  const text = textIn(cards, key) ?? "";
  if (/^(t|true|1)$/i.test(text)) return true;
  return /^(f|false|0)$/i.test(text) ? false : undefined;
}

export function observatoryOf(cards: Cards): FrameHeader["observatory"] {
  const telescope = textIn(cards, "TELESCOP")?.toUpperCase();
  if (telescope === "JWST") return "jwst";
  return telescope === "ROMAN" ? "roman" : undefined;
}

/** The star's row and column, from 0. Only JWST's CRPIX is the star: it is the mask's centre. */
export function centerIn(cards: Cards): number[] | undefined {
  const pair = (keys: string[], first: number): number[] | undefined => {
    const values = keys.flatMap((key) => numberIn(cards, key) ?? []);
    return values.length === 2 ? values.map((value) => value - first) : undefined;
  };
  if (observatoryOf(cards) === "jwst") return pair(["CRPIX2", "CRPIX1"], 1);
  return pair(["STARLOCY", "STARLOCX"], 0);
}

function startOf(cards: Cards): number | undefined {
  const keys = ["MJD-BEG", "MJDSRT", "MJD-OBS", "EXPSTART"];
  const mjd = keys.map((key) => numberIn(cards, key)).find((value) => value);
  if (mjd) return mjd;
  const [date = "", time] = ["DATE-OBS", "TIME-OBS"].map((key) => textIn(cards, key));
  // A date without a time of day gives no clock.
  const stamp = /^\d{4}-\d\d-\d\d[T ][\d:.]+/.exec(time ? `${date.slice(0, 10)}T${time}` : date);
  const ms = Date.parse(`${stamp?.[0].replace(" ", "T")}Z`);
  return Number.isNaN(ms) ? undefined : MJD_OF_1970 + ms / 1000 / DAY_SECONDS;
}

function timesOf(
  cards: Cards,
  frames: number,
): Pick<FrameHeader, "startMjd" | "seconds" | "stepSeconds"> {
  const positive = (...keys: string[]): number | undefined =>
    keys.map((key) => numberIn(cards, key)).find((value) => Number(value) > 0);
  const startMjd = startOf(cards);
  if (observatoryOf(cards) !== "jwst") return { startMjd, seconds: positive("EXPTIME") };
  const [all = frames, first = 1, last = all] = ["NINTS", "INTSTART", "INTEND"].map((key) =>
    positive(key),
  );
  // A `_cal` file has one frame, the mean of all the integrations.
  if (frames === 1 && last > first) return { startMjd, seconds: positive("EFFEXPTM", "XPOSURE") };
  const seconds = positive("EFFINTTM", "EXPTIME");
  const end = positive("MJD-END", "EXPEND");
  if (!startMjd || !end || end <= startMjd) return { startMjd, seconds };
  // The times are those of the whole exposure, of which a file may be one segment.
  const stepDays = (end - startMjd) / Math.max(all, frames);
  return {
    startMjd: startMjd + (first - 1) * stepDays,
    seconds,
    stepSeconds: stepDays * DAY_SECONDS,
  };
}

function unitOf(cards: Cards): Pick<FrameHeader, "unit" | "quantity" | "isRate" | "countsPerUnit"> {
  const unit = textIn(cards, "BUNIT");
  const text = unit?.toLowerCase().replace(/\s*(\/\s*pix(el)?|pix(el)?-1)\b/, "") ?? "";
  const amount = text.replace(PER_SECOND, "").trim();
  const counted = COUNTED.find(([spelling]) => spelling.test(amount))?.[1];
  if (counted) return { unit, quantity: counted, isRate: PER_SECOND.test(text), countsPerUnit: 1 };
  if (!FLUX.test(text) && !PER_SECOND.test(text)) return { unit };
  // JWST's photom step has multiplied a rate in DN/s by PHOTMJSR.
  const perRate = /^MJy\s*(\/\s*sr|sr-1)$/.test(unit ?? "")
    ? numberIn(cards, "PHOTMJSR")
    : undefined;
  const quantity = unit?.replaceAll(" ", "");
  return { unit, quantity, isRate: true, countsPerUnit: perRate ? 1 / perRate : undefined };
}

/** `cards` are those of the frames' HDU over those of the primary HDU. */
export function frameHeader(cards: Cards, frames: number): FrameHeader {
  const observatory = observatoryOf(cards);
  const isReference = flagIn(cards, "IS_PSF") ?? flagIn(cards, "PSFREF");
  const wheels = observatory === "jwst" ? ["FILTER", "PUPIL", "CORONMSK"] : [];
  const filter = wheels.flatMap((key) => textIn(cards, key) ?? []).join("/");
  return {
    observatory,
    star: isReference === undefined ? undefined : isReference ? "reference" : "target",
    target: textIn(cards, "TARGPROP", "TARGNAME", "TARGET", "OBJECT"),
    filter: filter || textIn(cards, "CFAMNAME", "FILTER"),
    center: centerIn(cards),
    ...celestialWcs(cards),
    ...timesOf(cards, frames),
    ...unitOf(cards),
    oversampling: /^DET_/i.test(String(cards.EXTNAME))
      ? 1
      : (numberIn(cards, "DET_SAMP") ?? numberIn(cards, "OVERSAMP")),
  };
}
