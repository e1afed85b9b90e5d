// Maps are drawn with north up and east to the left, where north is known.
import {
  handedness,
  type Image,
  type Position,
  positionAngleOf,
  type Sky,
} from "@fluxfloor/contracts";

/** A turned image has about this many cells a side, so that the frames' own pixels still show. */
const CELLS = 400;

/** Where a position of the first frame is drawn. */
export function drawnAt<T extends Position>(position: T, sky: Sky | null | undefined): T {
  return sky ? { ...position, angleDeg: 90 + positionAngleOf(sky, position.angleDeg) } : position;
}

/** An image taken at `rollDeg`, turned to north. Each cell has the value of the pixel that it lies in. */
export function northUp(image: Image, sky: Sky, rollDeg = 0): Image {
  const { height, width, center, values } = image;
  const radius = values.reduce<number>((most, value, p) => {
    const distance = Math.hypot(Math.floor(p / width) - center[0], (p % width) - center[1]);
    return value === null ? most : Math.max(most, distance + 1);
  }, 1);
  const zoom = Math.ceil(CELLS / (2 * radius));
  const middle = Math.ceil(radius * zoom);
  const side = 2 * middle + 1;
  const north = ((sky.northDeg + rollDeg) * Math.PI) / 180;
  const [cos, sin] = [Math.cos(north) / zoom, Math.sin(north) / zoom];
  const toEast = -handedness(sky);
  const turned = Array.from({ length: side * side }, (_, cell) => {
    const [up, east] = [Math.floor(cell / side) - middle, toEast * ((cell % side) - middle)];
    const row = Math.round(center[0] + up * sin + east * cos);
    const column = Math.round(center[1] + up * cos - east * sin);
    return row >= 0 && row < height && column >= 0 && column < width
      ? values[row * width + column]
      : null;
  });
  return {
    height: side,
    width: side,
    center: [middle, middle],
    pixelsPerLambdaD: zoom * image.pixelsPerLambdaD,
    values: turned,
  };
}
