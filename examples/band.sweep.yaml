# The paper's quadratic experiment in a 10% band, and what a model of one wavelength loses there.
#   fluxfloor run examples/band.sweep.yaml
name: band
instrument: roman-like-band
noise: { kind: power-law, amplitudeNm: 130 }
companions: [{ separation: 4 }]
seed: 1
detectors:
  - { kind: raw }
  - { kind: covariance }
  - { name: "covariance, one wavelength", kind: covariance, model: roman-like }
