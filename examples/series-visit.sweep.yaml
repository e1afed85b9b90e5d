# A visit that follows a table's own stars, rolls and times, such as all of Observing Scenario 11:
#   fluxfloor run examples/series-visit.sweep.yaml --series OS11inputs.csv --unit m --corrections add
name: A drift series at its own times
telescope: roman-band-1
exposure: { starMagnitude: 5 }
visit: { referenceMagnitude: 2.25 }
noise:
  kind: sum
  parts:
    - { name: drift, kind: series, series: drift, timeUnit: h }
    - { name: jitter, kind: pointing, rmsMas: 0.3, timescaleHours: 0.0001 }
companions: [{ separation: 4 }]
seed: 1
