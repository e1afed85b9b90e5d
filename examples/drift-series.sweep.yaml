# Wavefront error from a table, such as the Roman Coronagraph's Observing Scenario 11:
#   fluxfloor run examples/drift-series.sweep.yaml --series OS11inputs.csv --unit m
name: Drift series
noise: { kind: series, series: drift }
referenceFrames: 40
photons: { peakPerFrame: 1e10 }
companions: [{ separation: 4 }]
fluxRatios: { from: 1e-10, to: 1e-8, steps: 12 }
seed: 1
detectors:
  - { name: raw, kind: raw, uncertainty: pooled }
  - { name: reference, kind: raw, uncertainty: pooled, klipComponents: 0 }
  - { kind: covariance }
