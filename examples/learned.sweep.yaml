# The noise is learned from reference frames, alone and from a prior whose exponent is wrong.
name: The learned detector against KLIP
noise: { kind: power-law, amplitudeNm: 130 }
referenceFrames: 40
companions: [{ separation: 4 }]
precision: 0.1
seed: 1
detectors:
  - { name: raw, kind: raw, uncertainty: pooled }
  - { name: klip, kind: raw, uncertainty: pooled, klipComponents: 30 }
  - { name: learned, kind: learned }
  - name: learned with a prior
    kind: learned
    prior: { kind: power-law, amplitudeNm: 130, exponent: -1 }
