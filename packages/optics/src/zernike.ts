/** The radial order n of a Noll mode, which counts from 1. */
export function radialOrder(noll: number): number {
  return Math.ceil((Math.sqrt(8 * noll + 1) - 3) / 2);
}

/**
 * Raises `radial[m]` from order n − 2 to n, by R(n, m) = r·[R(n − 1, |m − 1|) + R(n − 1, m + 1)]
 * − R(n − 2, m). Every term lies within ±1, whereas the factorial series cancels catastrophically.
 */
function raiseOrder(radial: Float64Array[], n: number, radius: Float64Array): void {
  radial.push(new Float64Array(radius.length));
  for (let m = n % 2; m <= n; m += 2) {
    const [own, below, above] = [radial[m], radial[Math.abs(m - 1)], radial[m + 1]];
    for (let i = 0; i < own.length; i++) own[i] = radius[i] * (below[i] + above[i]) - own[i];
  }
}

interface Direction {
  cos: Float64Array;
  sin: Float64Array;
}

function direction(angleRad: Float64Array, multiple: number): Direction {
  return {
    cos: angleRad.map((angle) => Math.cos(multiple * angle)),
    sin: angleRad.map((angle) => Math.sin(multiple * angle)),
  };
}

function turn({ cos, sin }: Direction, by: Direction): void {
  for (let i = 0; i < cos.length; i++) {
    const turned = cos[i] * by.cos[i] - sin[i] * by.sin[i];
    sin[i] = sin[i] * by.cos[i] + cos[i] * by.sin[i];
    cos[i] = turned;
  }
}

function scaledProduct(factor: number, a: Float64Array, b: Float64Array): Float64Array {
  const product = new Float64Array(a.length);
  for (let i = 0; i < product.length; i++) product[i] = factor * a[i] * b[i];
  return product;
}

/**
 * The first `count` Zernike modes in Noll's order, of unit RMS over the unit disc, at the given
 * points. Even modes go as cos mθ and odd ones as sin mθ.
 */
export function* nollZernikes(
  radius: Float64Array,
  angleRad: Float64Array,
  count: number,
): Generator<Float64Array> {
  const radial = [new Float64Array(radius.length).fill(1), new Float64Array(radius.length)];
  const [none, once, twice] = [0, 1, 2].map((multiple) => direction(angleRad, multiple));
  let noll = 1;
  for (let n = 0; noll <= count; n++) {
    if (n > 0) raiseOrder(radial, n, radius);
    const start = n % 2 === 0 ? none : once;
    const azimuthal = { cos: start.cos.slice(), sin: start.sin.slice() };
    for (let m = n % 2; m <= n; m += 2) {
      const modes = m === 0 ? 1 : 2;
      for (let k = 0; k < modes && noll <= count; k++, noll++) {
        const wave = m === 0 || noll % 2 === 0 ? azimuthal.cos : azimuthal.sin;
        yield scaledProduct(Math.sqrt(modes * (n + 1)), radial[m], wave);
      }
      turn(azimuthal, twice);
    }
  }
}
