# Finds two planets in simulated frames: fluxfloor detect examples/two-planets.observation.yaml
# They were put at 4 λ/D, 130° with a flux ratio of 3e-9, and at 6 λ/D, 310° with 1.8e-9.
name: two planets
# Paths start from this file. Each may also be a folder, a pattern or a list.
science: frames/science.fits # 2 rolls × 4 frames, in counts
reference: frames/reference.fits # A star 10 times as bright
rollDeg: 26
starPeak: 1e10
instrument:
  psf: frames/psf.fits
  center: [18, 18]
  pixelsPerLambdaD: 2.5
  masPerPixel: 20
  darkHole: { innerLambdaD: 2.5, outerLambdaD: 7 }
  throughput: [[2, 0.4], [4, 1]]
# A planet that stands out is subtracted. One that is known is measured, however faint:
# known: [{ separation: 4, angleDeg: 130 }, { separation: 6, angleDeg: 310 }]
