# Errors of amplitude beside those of phase, with a response that knows of them and one that does not.
name: Amplitude errors
noise:
  kind: power-law
  amplitudeNm: 10
  amplitudeErrors: { rms: 0.05, exponent: -2 }
companions: [{ separation: 6.5 }]
precision: 0.05
seed: 1
detectors:
  - { kind: raw, uncertainty: pooled }
  - { name: phase, kind: projection, response: linear, modes: 20, uncertainty: pooled, cutoffs: [10, 20] }
  - name: phase and amplitude
    kind: projection
    response: linear
    modes: 20
    amplitudeModes: 20
    uncertainty: pooled
    cutoffs: [10, 20, 30]
  - { kind: covariance }
