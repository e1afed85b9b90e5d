import { EDGES, HEIGHTS, TAIL_START } from "./ziggurat.ts";

/** Each use of random numbers has its own stream, so one option never shifts another's draws. */
const PURPOSES = {
  phase: 1,
  amplitude: 2,
  "series-start": 3,
  "reference-phase": 4,
  "reference-amplitude": 5,
  photons: 6,
  "reference-photons": 7,
  "companion-photons": 8,
  direct: 9,
  "random-response": 10,
  toy: 11,
  deal: 12,
  "visit-phase": 20,
  flicker: 21,
  sensor: 22,
  "filter-noise": 23,
  "model-error": 30,
} as const;
export type Purpose = keyof typeof PURPOSES;

/** A bijection of 32-bit words in which every bit affects every other. */
function scramble(word: number): number {
  const a = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35);
  return b ^ (b >>> 16);
}

/** One word that stands for several numbers, to tell apart the streams of one purpose. */
export function variantOf(...numbers: number[]): number {
  const words = new Int32Array(Float64Array.from(numbers).buffer);
  return words.reduce((hash, word) => scramble(hash ^ word) + 1, 0) | 0;
}

/** The xoshiro128** generator (Blackman and Vigna 2021), started from a key and nothing else. */
export class RandomStream {
  private s0 = 0;
  private s1 = 0;
  private s2 = 0;
  private s3 = 0;

  /** The key is mixed by a bijection, so different keys never give one state. */
  constructor(seed: number, dataset: number, purpose: Purpose, variant = 0) {
    let a = seed | 0;
    let b = Math.floor(seed / 2 ** 32) | (PURPOSES[purpose] << 21);
    let c = dataset | 0;
    let d = variant | 0;
    for (let round = 0; round < 3; round++) {
      a = scramble(a + d + 0x9e3779b9);
      b = scramble(b + a);
      c = scramble(c + b);
      d = scramble(d + c);
    }
    this.s0 = a;
    this.s1 = b;
    this.s2 = c;
    this.s3 = d;
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    const { s0, s1 } = this;
    const s2 = this.s2 ^ s0;
    const s3 = this.s3 ^ s1;
    this.s0 = s0 ^ s3;
    this.s1 = s1 ^ s2;
    this.s2 = s2 ^ (s1 << 9);
    this.s3 = (s3 << 11) | (s3 >>> 21);
    const scaled = Math.imul(s1, 5);
    return Math.imul((scaled << 7) | (scaled >>> 25), 9);
  }

  /** Uniform between 0 and 1, both excluded, in 2⁵² steps. */
  uniform(): number {
    return ((this.bits() >>> 6) * 2 ** 26 + (this.bits() >>> 6) + 0.5) * 2 ** -52;
  }

  /** The same in 2³² steps, at half the cost. */
  coarseUniform(): number {
    return ((this.bits() >>> 0) + 0.5) * 2 ** -32;
  }

  normal(): number {
    const bits = this.bits();
    const layer = bits & 255;
    const x = ((bits >> 8) + 0.5) * 2 ** -23 * EDGES[layer];
    // The plus tells V8 that both branches give a number. Without it, every draw is boxed.
    return Math.abs(x) < EDGES[layer + 1] ? x : +this.normalAtEdge(x, layer);
  }

  /** The next draws of `normal`, sooner than one by one: the state stays in registers. */
  fillNormal(out: Float32Array | Float64Array, start = 0, end = out.length): void {
    // In a local, V8 neither loads the table nor checks its length again at each draw.
    const edges = EDGES;
    let at = start;
    while (at < end) {
      let { s0, s1, s2, s3 } = this;
      let x = 0;
      let layer = 0;
      for (; at < end; at++) {
        const scaled = Math.imul(s1, 5);
        const bits = Math.imul((scaled << 7) | (scaled >>> 25), 9);
        const shifted = s1 << 9;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = (s3 << 11) | (s3 >>> 21);
        layer = bits & 255;
        x = ((bits >> 8) + 0.5) * 2 ** -23 * edges[layer];
        if (Math.abs(x) >= edges[layer + 1]) break;
        out[at] = x;
      }
      this.s0 = s0;
      this.s1 = s1;
      this.s2 = s2;
      this.s3 = s3;
      if (at < end) out[at++] = this.normalAtEdge(x, layer);
    }
  }

  /** The rare draw that falls where its layer overhangs the curve. */
  private normalAtEdge(x: number, layer: number): number {
    if (layer > 0) {
      const height = HEIGHTS[layer] + this.uniform() * (HEIGHTS[layer + 1] - HEIGHTS[layer]);
      return height < Math.exp((-x * x) / 2) ? x : this.normal();
    }
    for (;;) {
      const excess = -Math.log(this.uniform()) / TAIL_START;
      if (-2 * Math.log(this.uniform()) > excess ** 2) return Math.sign(x) * (TAIL_START + excess);
    }
  }
}
