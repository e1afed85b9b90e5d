# How faint a planet at 250 mas, round a star of V = 5, in 10 hours on the target? The visit
# alternates between a reference star and two rolls, while the wavefront drifts. See docs/planning.md.
name: V = 5 in 10 hours
telescope: roman-band-1
exposure: { starMagnitude: 5, hours: 10 }
visit: roman-os11
noise: { kind: power-law, totalRmsNm: 0.5, timescaleHours: 5 }
companions: [{ separationMas: 250 }]
seed: 1
