# The third experiment of Xin et al. (2024): the quadratic regime farther out, with all 528 modes.
# The paper could only afford the diagonal response here. The full one is beside it.
name: Quadratic regime, 6.5 λ/D
noise: { kind: power-law, amplitudeNm: 130, exponent: -2 }
companions: [{ separation: 6.5 }]
precision: 0.05
seed: 1
detectors:
  - { kind: raw }
  - { kind: raw, uncertainty: pooled }
  - kind: projection
    response: quadratic
    cutoffs: &cutoffs [0, 1, 2, 3, 5, 10, 20, 40, 70, 100, 200, 400]
  - { kind: projection, response: quadratic, uncertainty: pooled, cutoffs: *cutoffs }
  - { name: diagonal, kind: projection, response: quadratic-diagonal, cutoffs: *cutoffs }
  - name: diagonal-pooled
    kind: projection
    response: quadratic-diagonal
    uncertainty: pooled
    cutoffs: *cutoffs
  - { kind: covariance }
