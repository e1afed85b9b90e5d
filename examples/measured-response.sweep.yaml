# Needs an instrument file with measured_response images:
#   fluxfloor run examples/measured-response.sweep.yaml --instrument bench.npz
name: Measured response
instrument: bench
noise: { kind: power-law, amplitudeNm: 10 }
companions: all
precision: 0.05
seed: 1
detectors:
  - { kind: raw, uncertainty: pooled }
  - { kind: projection, response: measured, uncertainty: pooled }
  - { kind: projection, response: linear, uncertainty: pooled }
