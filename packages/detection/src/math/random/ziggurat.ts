/**
 * The layers of equal area that cover exp(−x²/2) in the ziggurat method (Marsaglia and Tsang
 * 2000). Layer i spans 0 to `EDGES[i]`; layer 0 is the base and stands for the tail too.
 */
const LAYERS = 256;
const LAYER_AREA = 0.004928673233974655;
export const TAIL_START = 3.654152885361009;

export const EDGES = new Float64Array(LAYERS + 1);
EDGES[0] = LAYER_AREA / Math.exp(-(TAIL_START ** 2) / 2);
EDGES[1] = TAIL_START;
for (let i = 1; i < LAYERS - 1; i++) {
  EDGES[i + 1] = Math.sqrt(-2 * Math.log(LAYER_AREA / EDGES[i] + Math.exp(-(EDGES[i] ** 2) / 2)));
}

export const HEIGHTS = EDGES.map((edge) => Math.exp(-(edge ** 2) / 2));
