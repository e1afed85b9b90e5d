# The built-in coronagraph behind a 6 m telescope with an analogue EMCCD. The values are made up.
name: A telescope of your own
telescope:
  diameterM: 6
  wavelengthNm: 575 # of the instrument's λ/D
  zeroPoint: 5.8e9
  throughput: 0.4
  peakThroughput: 0.15
  quantumEfficiency: 0.9
  skyMagnitude: 22
  readSeconds: 60
  readNoise: 0.1
  excessNoise: 1.41
exposure: { starMagnitude: 6, hours: 5 }
visit:
  cycle: [{ star: reference, hours: 0.5 }, { hours: 2.5 }]
  referenceMagnitude: 3
  slewMinutes: 20
noise: { kind: power-law, totalRmsNm: 0.1, timescaleHours: 2 }
companions: [{ separationMas: 100, angleDeg: 30 }]
precision: 0.05
seed: 1
