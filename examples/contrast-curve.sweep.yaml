# Every position of the instrument, from one simulation: a contrast curve and a sensitivity map.
# It also serves as the null sample for "fluxfloor detect".
name: Contrast curve and map
noise: { kind: power-law, amplitudeNm: 130 }
companions: all
precision: 0.1
seed: 1
detectors:
  - { kind: raw, uncertainty: pooled }
  - kind: projection
    response: quadratic
    modes: 100
    uncertainty: pooled
    cutoffs: [0, 10, 20, 40, 70, 100, 200]
  - { kind: covariance }
