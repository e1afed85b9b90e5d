# Wavefront error that changes slowly, so that frames taken just before tell of it.
name: Correlated noise, reference subtraction and KLIP
noise: { kind: power-law, amplitudeNm: 10, correlation: 0.95 }
referenceFrames: 20
companions: [{ separation: 6.5 }]
precision: 0.1
seed: 1
detectors:
  - { name: raw, kind: raw, uncertainty: pooled }
  - { name: reference, kind: raw, uncertainty: pooled, klipComponents: 0 }
  - { name: klip, kind: raw, uncertainty: pooled, klipComponents: 10 }
  - name: linear then klip
    kind: projection
    response: linear
    modes: 20
    uncertainty: pooled
    cutoffs: [5, 10]
    klipComponents: 10
