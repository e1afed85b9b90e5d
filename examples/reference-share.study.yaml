# Which share of the time should go to the reference star? A cycle has 6.6 hours on the target, and
# the shortest elapsed time wins. See docs/missions.md.
name: Time on the reference star
sweep:
  telescope: roman-band-1
  visit: roman-os11
  noise:
    kind: sum
    parts:
      - { name: drift, kind: power-law, totalRmsNm: 0.2, timescaleHours: 5 }
      - { name: slew, kind: power-law, totalRmsNm: 0.05, per: star }
  detectors: [{ kind: raw }]
  precision: 0.05
  seed: 1
targets:
  - { name: Fir b, starMagnitude: 5.9, separationMas: 380, fluxRatio: 3e-9 }
vary:
  visit.cycle.reference.hours: [0.05, 0.25, 0.75, 2, 6]
