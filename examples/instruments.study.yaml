# Two designs' contrast curves under the same wavefront error: the built-in coronagraph at one
# wavelength and in a band. To compare your own, name it here and add --model NAME=FILE.
name: Two instruments
sweep:
  noise: { kind: power-law, totalRmsNm: 1 }
  companions: { separations: [3, 4, 5, 6, 7, 8, 9], anglesDeg: [0, 90, 180, 270] }
  detectors:
    - { kind: raw }
    - { kind: projection, response: linear, uncertainty: pooled, cutoffs: [30, 100] }
  sampling: recombined
  datasets: 4000
  seed: 1
vary:
  instrument: [roman-like, roman-like-band]
