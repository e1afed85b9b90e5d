# How long to expose for a companion of 3e-9, in Roman's visit and with its photon budget.
name: Hours to reach 3e-9
sweep:
  telescope: roman-band-1
  visit: roman-os11
  noise: { kind: power-law, totalRmsNm: 0.1, timescaleHours: 5 }
  companions: [{ separation: 6 }]
  detectors: [{ kind: raw }]
  datasets: 4000
  seed: 1
vary:
  exposure.starMagnitude: [4, 5, 6, 7]
solve: { for: exposure.hours, fluxRatio: 3e-9, from: 0.1, to: 1000 }
