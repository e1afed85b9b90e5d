# The first experiment of Xin et al. (2024): about 10 nm RMS of wavefront error, where intensity
# errors are linear in it. The paper builds its basis over the whole frame.
name: Linear regime, 6.5 λ/D
noise: { kind: power-law, amplitudeNm: 10, exponent: -2 }
companions: [{ separation: 6.5 }]
precision: 0.05
seed: 1
detectors:
  - { kind: raw }
  - { kind: raw, uncertainty: pooled }
  - { kind: projection, response: linear, region: frame }
  - { kind: projection, response: linear, region: frame, uncertainty: pooled }
  - { kind: covariance }
