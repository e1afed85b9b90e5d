# The limit from the linear regime, where it grows with the wavefront error, into the quadratic one,
# where it grows with its square.
name: Limit against wavefront error
sweep:
  noise: { kind: power-law }
  companions: [{ separation: 4 }]
  detectors:
    - { kind: raw, uncertainty: pooled }
    - { kind: projection, response: linear, uncertainty: pooled, cutoffs: [3, 10, 30, 100] }
    - { kind: projection, response: quadratic, modes: 100, uncertainty: pooled, cutoffs: [3, 10, 30, 100] }
  sampling: recombined
  datasets: 4000
  seed: 1
vary:
  noise.totalRmsNm: { from: 0.03, to: 100, steps: 8 }
