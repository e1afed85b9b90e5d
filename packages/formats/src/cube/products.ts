// Which of an archive's files hold frames that can be searched.
import type { FramesSummary } from "@fluxfloor/contracts";
import type { Cards } from "../fits/header.ts";
import { flagIn, observatoryOf, textIn } from "./frame-header.ts";

/** JWST's products that hold an exposure's frames, by suffix, the most useful first. */
const JWST_FRAMES = ["crfints", "calints", "bsubints", "crf", "cal", "bsub", "rateints", "rate"];
const JWST_OTHERS = /^(psf(mask|stack|align|sub)|uncal|ramp|fitopt|trapsfilled|i2d|segm|gs-.*)$/;
/** corgidrp's levels that do, likewise. */
const ROMAN_FRAMES = ["L3", "L2B"];

function suffixOf(name: string | undefined): string {
  return /_([a-z0-9-]+)\.fits?(\.gz|\.fz)?$/i.exec(name ?? "")?.[1].toLowerCase() ?? "";
}

function jwstProduct(cards: Cards, name: string): Pick<FramesSummary, "passedOver" | "product"> {
  const suffix = [name, textIn(cards, "FILENAME")]
    .map(suffixOf)
    .find((each) => JWST_FRAMES.includes(each) || JWST_OTHERS.test(each));
  if (JWST_OTHERS.test(suffix ?? "")) return { passedOver: `a _${suffix} product` };
  const type = textIn(cards, "EXP_TYPE") ?? "";
  if (/TACQ|TACONFIRM|DARK|FLAT|^FGS/.test(type)) return { passedOver: `a ${type} exposure` };
  if (flagIn(cards, "BKGDTARG")) return { passedOver: "a background exposure" };
  const keys = ["OBS_ID", "EXPOSURE", "DETECTOR", "EXSEGNUM", "EXPSTART"];
  if (!suffix || !cards.EXPSTART) return {};
  const exposure = keys.map((key) => textIn(cards, key)).join(" ");
  return { product: { exposure, rank: JWST_FRAMES.indexOf(suffix) } };
}

function romanProduct(cards: Cards): Pick<FramesSummary, "passedOver" | "product"> {
  if (flagIn(cards, "SATSPOTS")) return { passedOver: "a frame with satellite spots" };
  if (/^(OPEN|ND\d)/.test(textIn(cards, "FPAMNAME") ?? ""))
    return { passedOver: "an image of the unocculted star" };
  const level = textIn(cards, "DATALVL")?.toUpperCase();
  if (!level) return {};
  if (!ROMAN_FRAMES.includes(level)) return { passedOver: `a product of level ${level}` };
  if (!cards.MJDSRT) return {};
  const exposure = ["VISITID", "MJDSRT"].map((key) => textIn(cards, key)).join(" ");
  return { product: { exposure, rank: ROMAN_FRAMES.indexOf(level) } };
}

export function productOf(
  cards: Cards,
  name: string,
): Pick<FramesSummary, "passedOver" | "product"> {
  const observatory = observatoryOf(cards);
  if (observatory === "roman") return romanProduct(cards);
  // Masks that other tools save beside JWST's files may have no header of their own.
  const isWebb = observatory === "jwst" || /^jw\d{5}|_psfmask\./.test(name.replace(/^.*[\\/]/, ""));
  return isWebb ? jwstProduct(cards, name) : {};
}
