import type { FloatArray } from "@fluxfloor/contracts";
import { ELEMENT_TYPES, growthOf, readElements } from "../array/elements.ts";
import { countOf, describeShape, MOST_AXES, type NumericArray } from "../array/numeric-array.ts";
import { fromFortranOrder } from "../array/strided.ts";
import { codesOf, textsOf } from "../array/text.ts";
import { latin1, viewOf } from "../bytes.ts";
import { damaged, type Reserve, unsupported } from "../source.ts";
import { type MatElement, type MatStream, readElement } from "./elements.ts";

/** How values are stored, which may be narrower than their class: MATLAB saves 3.0 as one byte. */
const STORAGE_CODES: Record<number, string> = {
  1: "i1",
  2: "u1",
  3: "i2",
  4: "u2",
  5: "i4",
  6: "u4",
  7: "f4",
  9: "f8",
  12: "i8",
  13: "u8",
};

const CLASS_NAMES: Record<number, string> = {
  1: "a cell array",
  2: "a struct",
  4: "text",
  5: "sparse",
};
const CELL_CLASS = 1;
const CHAR_CLASS = 4;
const DOUBLE_CLASS = 6;
const UINT64_CLASS = 15;
/** Strings, tables and the like, which have no element for their dimensions. */
const OPAQUE_CLASS = 17;
const COMPLEX_FLAG = 0x800;

interface MatrixHeader {
  name: string;
  arrayClass: number;
  isComplex: boolean;
  dimensions?: MatElement;
  dataOffset: number;
}

/** The stream is the body of a matrix element, and may stop after the name. */
export function readMatrixHeader(stream: MatStream): MatrixHeader {
  const flags = readElement(stream, 0);
  if (flags.body.length !== 8) throw damaged(stream.label, "a variable's flags are unreadable");
  const word = viewOf(flags.body).getUint32(0, stream.littleEndian);
  const arrayClass = word & 0xff;
  const dimensions = arrayClass === OPAQUE_CLASS ? undefined : readElement(stream, flags.next);
  const name = readElement(stream, (dimensions ?? flags).next);
  return {
    name: latin1(name.body.subarray(0, 256)),
    arrayClass,
    isComplex: (word & COMPLEX_FLAG) !== 0,
    dimensions,
    dataOffset: name.next,
  };
}

function readShape({ body }: MatElement, { littleEndian, label }: MatStream): number[] {
  const count = body.length / 4;
  if (!Number.isInteger(count) || count > MOST_AXES)
    throw damaged(label, "its shape is unreadable");
  return Array.from({ length: count }, (_, axis) => viewOf(body).getUint32(4 * axis, littleEndian));
}

export function notNumeric(label: string, what: string): Error {
  const cure = what === "sparse" ? "Save full() of it." : "Save it as a plain numeric array.";
  return unsupported(label, `is ${what}. ${cure}`);
}

export function readMatrix(stream: MatStream, reserve: Reserve): NumericArray {
  const { littleEndian, label } = stream;
  const { arrayClass, isComplex, dimensions, dataOffset } = readMatrixHeader(stream);
  if (!dimensions || arrayClass < DOUBLE_CLASS || arrayClass > UINT64_CLASS) {
    throw notNumeric(label, CLASS_NAMES[arrayClass] ?? "an object");
  }
  const shape = readShape(dimensions, stream);
  const count = countOf(shape);
  const readPart = ({ type: code, body }: MatElement): FloatArray => {
    const type = ELEMENT_TYPES[STORAGE_CODES[code]];
    if (!type) throw damaged(label, `its values are of the unknown type ${code}`);
    if (count * type.bytes !== body.length) {
      const claim = `${describeShape(shape)} values, or ${count * type.bytes} bytes`;
      throw damaged(label, `its header claims ${claim}, but ${body.length} follow`);
    }
    reserve(count * growthOf(type), label);
    return readElements(viewOf(body), { type, littleEndian, count, offset: 0 });
  };
  const real = readElement(stream, dataOffset);
  const array: NumericArray = { shape, data: readPart(real) };
  if (isComplex) array.imaginary = readPart(readElement(stream, real.next));
  return fromFortranOrder(array);
}

const UTF8_STORAGE = 16;

/** The character codes of a char matrix or of a cell array of text, a row for each text. */
export function readMatrixCharacters(
  stream: MatStream,
  reserve: Reserve,
  isInCell = false,
): NumericArray {
  const { arrayClass, dimensions, dataOffset } = readMatrixHeader(stream);
  const shape = dimensions ? readShape(dimensions, stream) : [];
  if (arrayClass === CELL_CLASS && !isInCell) {
    const texts: string[] = [];
    for (let at = dataOffset; texts.length < countOf(shape); ) {
      const { body, next } = readElement(stream, at);
      const cell = textsOf(readMatrixCharacters({ ...stream, bytes: body }, reserve, true));
      if (!cell) throw notNumeric(stream.label, "a cell array that holds more than text");
      texts.push(cell.join(""));
      at = next;
    }
    return codesOf(texts);
  }
  if (arrayClass === OPAQUE_CLASS) {
    throw unsupported(stream.label, "is a string array or an object. Save cellstr() of it.");
  }
  if (arrayClass !== CHAR_CLASS) return readMatrix(stream, reserve);
  const { type, body } = readElement(stream, dataOffset);
  reserve(4 * body.length, stream.label);
  const wide = stream.littleEndian ? "utf-16le" : "utf-16be";
  const text = new TextDecoder(type === UTF8_STORAGE ? "utf-8" : wide).decode(body);
  if (text.length !== countOf(shape)) throw damaged(stream.label, "its text is unreadable");
  return fromFortranOrder({
    shape,
    data: new Float32Array(text.length).map((_, i) => text.charCodeAt(i)),
  });
}
