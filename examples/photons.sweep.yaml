# About 50 photons of starlight in each dark-hole pixel and frame. The companion is injected at
# each flux ratio, so the cost grows with their number.
name: Photon noise
noise: { kind: power-law, amplitudeNm: 10 }
photons: { peakPerFrame: 1e10, backgroundPerFrame: 1, readNoise: 0.5 }
companions: [{ separation: 6.5 }]
fluxRatios: { from: 3e-10, to: 5e-7, steps: 18 }
seed: 1
detectors:
  - { kind: raw }
  - { kind: projection, response: linear, uncertainty: pooled, cutoffs: [0, 3, 10] }
  - { kind: covariance }
