# The second experiment of Xin et al. (2024): about 135 nm RMS of wavefront error, where intensity
# errors are quadratic in it. The response knows 100 of the 528 modes that the frames have.
name: Quadratic regime, 4 λ/D
noise: { kind: power-law, amplitudeNm: 130, exponent: -2 }
companions: [{ separation: 4 }]
precision: 0.05
seed: 1
detectors:
  - { kind: raw }
  - { kind: raw, uncertainty: pooled }
  - kind: projection
    response: quadratic
    modes: 100
    cutoffs: &cutoffs [0, 1, 2, 3, 5, 10, 20, 40, 70, 100, 200, 400]
  - { kind: projection, response: quadratic, modes: 100, uncertainty: pooled, cutoffs: *cutoffs }
  - name: diagonal-pooled
    kind: projection
    response: quadratic-diagonal
    modes: 100
    uncertainty: pooled
    cutoffs: [0, 1, 2, 3, 5, 10, 20, 40, 70, 100]
  # The control: removing modes at random gains nothing.
  - { kind: projection, response: random, modes: 100, uncertainty: pooled, cutoffs: [0, 70] }
  - { kind: covariance }
