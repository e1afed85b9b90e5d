// The frames that are scored against a sweep: one file, or a form of several.
import { FluxfloorError, type ScoringOptions } from "@fluxfloor/contracts";
import type { UserFrames } from "@fluxfloor/detection";
import { joinCubes, type NumericArray, type ReadContext, readCube } from "@fluxfloor/formats";

export interface FramesOptions extends ScoringOptions, Pick<UserFrames, "badPixels"> {
  contentType?: string;
}

const FIELDS = ["frames", "reference"];

function refuseForm(fault: string): FluxfloorError {
  const cure = "Send the target's files as `frames`, and any reference files as `reference`.";
  return new FluxfloorError("invalid-request", `The form ${fault}. ${cure}`);
}

async function readForm(
  bytes: Uint8Array,
  { maxUnpackedBytes }: ReadContext,
  { contentType = "", extension }: FramesOptions,
): Promise<Pick<UserFrames, "science" | "references">> {
  const body = new Response(bytes as BodyInit, { headers: { "content-type": contentType } });
  const form = await body.formData().catch(() => {
    throw refuseForm("is damaged");
  });
  const parts: { name: string; cube: NumericArray }[][] = [[], []];
  let left = maxUnpackedBytes;
  for (const [field, file] of form) {
    if (!FIELDS.includes(field)) throw refuseForm(`has a field "${field.slice(0, 50)}"`);
    if (typeof file === "string") throw refuseForm(`has text in ${field}, where a file is needed`);
    const name = file.name.slice(-200) || field;
    const context = { fileName: name, maxUnpackedBytes: left };
    const cube = readCube(new Uint8Array(await file.arrayBuffer()), context, { extension });
    left = Math.max(0, left - cube.data.byteLength);
    parts[FIELDS.indexOf(field)].push({ name, cube });
  }
  const [science, references] = parts;
  if (science.length === 0) throw refuseForm("has no frames");
  return {
    science: joinCubes(science),
    references: references.length > 0 ? joinCubes(references) : undefined,
  };
}

export async function readUserFrames(
  bytes: Uint8Array,
  context: ReadContext,
  options: FramesOptions,
): Promise<UserFrames> {
  const { contentType = "", extension, ...rest } = options;
  const cubes = /^multipart\/form-data/i.test(contentType)
    ? await readForm(bytes, context, options)
    : { science: readCube(bytes, context, { extension }) };
  return { ...cubes, ...rest };
}
