# How long does each of ten invented planets take? See docs/missions.md.
name: A Roman proposal
sweep:
  telescope: roman-band-1
  visit: roman-os11
  noise:
    kind: sum
    parts:
      - { name: drift, kind: power-law, totalRmsNm: 0.2, timescaleHours: 5 }
      - { name: slew, kind: power-law, totalRmsNm: 0.05, per: star }
  detectors: [{ kind: raw }]
  precision: 0.1
  seed: 1
targets:
  - { name: Alder b, starMagnitude: 3.7, separationMas: 230, fluxRatio: 4e-9 }
  - { name: Birch c, starMagnitude: 4.2, separationMas: 310, fluxRatio: 2e-9 }
  - { name: Cedar b, starMagnitude: 5, separationMas: 190, fluxRatio: 6e-9 }
  - { name: Elm d, starMagnitude: 5.4, separationMas: 270, fluxRatio: 2.5e-9 }
  - { name: Fir b, starMagnitude: 5.9, separationMas: 380, fluxRatio: 3e-9 }
  - { name: Hazel b, starMagnitude: 6.3, separationMas: 340, fluxRatio: 1.5e-9 }
  - { name: Larch c, starMagnitude: 6.8, separationMas: 240, fluxRatio: 8e-9 }
  - { name: Maple b, starMagnitude: 4.8, separationMas: 420, fluxRatio: 1e-9 }
  - { name: Oak e, starMagnitude: 4.5, separationMas: 170, fluxRatio: 1e-10 }
  - { name: Pine b, starMagnitude: 3.2, separationMas: 620, fluxRatio: 1e-9 }
