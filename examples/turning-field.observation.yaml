# A field that turns from frame to frame, as on the ground, with no reference star:
#   fluxfloor detect examples/turning-field.observation.yaml
# A planet was put at 225 mas, 90° east of north, with a flux ratio of 6e-9. The speckles change
# from frame to frame, and hide it from raw.
name: a turning field
science: frames/turning.fits # 12 frames, in counts
# Turning each frame by its angle puts north at +row. A FITS, NPY or text file may hold the list.
derotateDeg: [30, 24, 18, 12, 6, 0, -6, -12, -18, -24, -30, -36]
starPeak: 1e10
instrument:
  psf: frames/psf.fits
  center: [15, 15]
  pixelsPerLambdaD: 2.5
  masPerPixel: 20
  darkHole: { innerLambdaD: 2.5, outerLambdaD: 6 }
  throughput: [[2, 0.4], [4, 1]]
detectors:
  - { name: raw, kind: raw, uncertainty: pooled }
  - { name: klip, kind: raw, uncertainty: pooled, klipComponents: 3 }
