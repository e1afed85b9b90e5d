# How long to expose for a companion of 1e-8, with Roman's photon budget.
name: Hours to reach 1e-8
sweep:
  telescope: roman-band-1
  noise: { kind: power-law, totalRmsNm: 0.1 }
  companions: [{ separation: 6 }]
  detectors: [{ kind: raw }]
  sampling: recombined
  datasets: 4000
  seed: 1
vary:
  exposure.starMagnitude: [3, 5, 7, 9]
solve: { for: exposure.hours, fluxRatio: 1e-8, from: 0.01, to: 1000 }
