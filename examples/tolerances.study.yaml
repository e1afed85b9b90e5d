# How far each Zernike mode may wander, alone, before a companion of 1e-8 is lost in 10 hours. The
# projection removes the speckles that each of those modes makes by itself.
name: Tolerance of each mode
sweep:
  telescope: roman-band-1
  exposure: { starMagnitude: 5, hours: 10 }
  visit: roman-os11
  noise: { kind: power-law, timescaleHours: 5 }
  companions: [{ separation: 4 }]
  detectors:
    - { kind: raw }
    - { name: projection, kind: projection, response: quadratic-diagonal, modes: 15, cutoffs: [14] }
  datasets: 4000
  seed: 1
vary:
  noise.onlyModes: [[2], [3], [4], [5], [6], [7], [8], [9], [10], [11], [12], [13], [14], [15]]
solve: { for: noise.totalRmsNm, fluxRatio: 1e-8, from: 0.01, to: 30 }
