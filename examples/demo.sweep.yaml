# What npm run demo runs: the second experiment of Xin et al. (2024), with one detector of each
# kind. quadratic.sweep.yaml has the whole of it.
name: Demo
noise: { kind: power-law, amplitudeNm: 130, exponent: -2 }
companions: [{ separation: 4 }]
precision: 0.05
seed: 1
detectors:
  # The frames as they are.
  - { kind: raw }
  # The paper's method: remove the patterns that the wavefront error makes most.
  - { kind: projection, response: quadratic, modes: 100, cutoffs: [0, 5, 20, 70, 200, 400] }
  # A matched filter, which knows the error's spectrum.
  - { kind: covariance }
