# A visit of your own: a bright reference star and three rolls, with wavefront error of four kinds.
# The report shows the timeline, and how much of each limit every part and the photons make.
name: A visit with three rolls
telescope: roman-band-1
exposure: { starMagnitude: 4.5, hours: 12, zodis: 3 }
visit:
  cycle:
    - { star: reference, hours: 1 }
    - { rollDeg: -13, hours: 2 }
    - { rollDeg: 0, hours: 2 }
    - { rollDeg: 13, hours: 2 }
  referenceMagnitude: 2
  slewMinutes: 30
  rollMinutes: 15
noise:
  kind: sum
  parts:
    - { name: drift, kind: power-law, totalRmsNm: 0.3, timescaleHours: 5 }
    - { name: cooling, kind: flat, rmsNm: 0.01, onlyModes: [4, 5, 6], rampHours: 1 }
    - { name: slew, kind: power-law, totalRmsNm: 0.05, per: star }
    - { name: jitter, kind: pointing, rmsMas: 0.3, timescaleHours: 0.0001 }
companions: [{ separationMas: 200 }, { separationMas: 350 }]
seed: 1
