import { describeShape } from "../array/numeric-array.ts";
import { type ImageFile, notFrames, type StoredImage } from "./images.ts";

/** What pipelines save beside the frames, often in their shape. */
const NOT_FRAMES =
  /^(ERR(ORS?)?|DQ|VAR(IANCE)?|IVAR|WHT|WEIGHTS?|MASK|UNCERT|NOISE|SIGMA|STD|AREA|BIAS|FLAGS?|ROLLS?)(?![A-Z])/;

function describeImages({ images }: ImageFile): string {
  const listed = images
    .slice(0, 10)
    .map(
      ({ name, hdu, shape }) =>
        `${name.slice(0, 40) || hdu || "an array"} (${describeShape(shape)})`,
    );
  return listed.join(", ") + (images.length > 10 ? ", …" : "") || "no image";
}

function namedImages(file: ImageFile, extension: string): StoredImage[] {
  const wanted = extension.trim().toUpperCase();
  const named = file.images.filter(({ name }) => name === wanted);
  const found = named.length > 0 ? named : file.images.filter(({ hdu }) => `${hdu}` === wanted);
  if (found.length > 0) return found;
  const fault = `has no extension "${extension}" that holds an image`;
  throw notFrames(file.fileName, `${fault}. It holds ${describeImages(file)}.`);
}

/** Such as FRAME1, FRAME2, or the arr_0, arr_1 of numpy.savez. */
function isNumberedSeries(images: StoredImage[]): boolean {
  const stems = new Set(images.map(({ name }) => /^(\D*)\d+$/.exec(name)?.[1]));
  return stems.size === 1 && !stems.has(undefined);
}

/** The images that hold the frames, in order. Where several could, none is guessed. */
export function chooseImages(file: ImageFile, extension: string | undefined): StoredImage[] {
  if (extension !== undefined) return namedImages(file, extension);
  // STPSF saves its oversampled PSF first. DET_DIST also has the detector's own blur.
  const atDetector = ["DET_DIST", "DET_SAMP"].flatMap((name) =>
    file.images.filter((image) => image.name === name),
  );
  if (atDetector.length > 0) return [atDetector[0]];
  const data = file.images.filter(({ name, shape }) => shape.length > 1 && !NOT_FRAMES.test(name));
  const cubes = data.filter(({ shape }) => shape.length > 2);
  const science = data.filter(({ name }) => name === "SCI");
  if (cubes.length === 1 && cubes[0].hdu === 0) return cubes;
  if (science.length > 0) return science;
  if (cubes.length === 1) return cubes;
  if (cubes.length === 0) {
    if (data.length === 1 || isNumberedSeries(data)) return data;
    if (data[0]?.hdu === 0 && data.slice(1).every(({ name }) => name !== "")) return [data[0]];
  }
  const cure =
    data.length > 0
      ? "Say which are the frames with extension (--extension), or name them SCI."
      : "Save the frames as one real cube: frame, row, column.";
  throw notFrames(file.fileName, `holds ${describeImages(file)}. ${cure}`);
}

/** The DQ or MASK that goes with one of the chosen images: by EXTVER, else by order, else the only one. */
export function flagsOf(
  file: ImageFile,
  chosen: StoredImage[],
  index: number,
  kind: string,
): StoredImage | undefined {
  const all = file.images.filter((image) => image.name === kind && !chosen.includes(image));
  const { name, version } = chosen[index];
  const versioned = (images: StoredImage[]): boolean =>
    new Set(images.map((image) => image.version)).size === images.length &&
    images.every((image) => image.version !== undefined);
  const isOneOfSeveral = file.images.filter((image) => image.name === name).length > 1;
  if (isOneOfSeveral && versioned(chosen) && versioned(all)) {
    return all.find((image) => image.version === version);
  }
  if (all.length === chosen.length) return all[index];
  if (all.length <= 1) return all[0];
  const fault = `has ${all.length} ${kind} extensions for ${chosen.length} of frames`;
  throw notFrames(file.fileName, `${fault}. Give each pair the same EXTVER.`);
}
