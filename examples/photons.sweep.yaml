# About 50 photons of starlight in each dark-hole pixel and frame.
name: Photon noise
noise: { kind: power-law, amplitudeNm: 10 }
photons: { peakPerFrame: 1e10, backgroundPerFrame: 1, readNoise: 0.5 }
companions: [{ separation: 6.5 }]
precision: 0.05
seed: 1
detectors:
  - { kind: raw }
  - { kind: projection, response: linear, uncertainty: pooled, cutoffs: [0, 3, 10] }
  - { kind: covariance }
