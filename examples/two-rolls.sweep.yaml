# A contrast curve from two rolls and no reference star, under focus, astigmatism and coma that
# drift slowly.
name: Two rolls
telescope: roman-band-1
exposure: { starMagnitude: 5, hours: 10 }
visit:
  cycle: [{ rollDeg: 13, hours: 1.25 }, { rollDeg: -13, hours: 1.25 }]
  rollMinutes: 21
noise: { kind: power-law, totalRmsNm: 0.5, onlyModes: [4, 5, 6, 7, 8], timescaleHours: 10 }
companions: { separationsMas: { from: 200, to: 450, steps: 3 }, anglesDeg: [0, 120] }
precision: 0.05
seed: 1
