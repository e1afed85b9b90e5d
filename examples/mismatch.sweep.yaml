# Frames from a misaligned coronagraph, and detectors that believe in the design. First:
#   fluxfloor instrument build examples/roman-like-misaligned.recipe.yaml
name: Model and prior mismatch
instrument: roman-like-misaligned
noise: { kind: power-law, amplitudeNm: 130 }
companions: [{ separation: 4 }]
precision: 0.05
seed: 1
detectors:
  - { kind: raw, uncertainty: pooled }
  - name: quadratic, true model
    kind: projection
    response: quadratic
    modes: 100
    uncertainty: pooled
    cutoffs: [20, 40, 70, 100]
  - name: quadratic, design model
    kind: projection
    response: quadratic
    modes: 100
    uncertainty: pooled
    cutoffs: [20, 40, 70, 100]
    model: roman-like
  - { name: "covariance, true model", kind: covariance }
  - { name: "covariance, design model", kind: covariance, model: roman-like }
  - name: covariance, flat prior
    kind: covariance
    prior: { kind: power-law, amplitudeNm: 6, exponent: 0 }
