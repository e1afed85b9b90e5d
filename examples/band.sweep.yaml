# The paper's quadratic experiment in a 10% band. The last detector has the wrong model:
# one wavelength, and other mirror commands.
#   fluxfloor run examples/band.sweep.yaml
name: band
instrument: roman-like-band
noise: { kind: power-law, amplitudeNm: 130 }
companions: [{ separation: 4 }]
seed: 1
detectors:
  - { kind: raw }
  - { kind: covariance }
  - { name: "covariance, wrong model", kind: covariance, model: roman-like }
