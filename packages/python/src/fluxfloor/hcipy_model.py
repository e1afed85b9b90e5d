"""An HCIPy coronagraph as an instrument."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .errors import FluxfloorError

Optic = Callable[[Any], Any]


def _modes_of(modes: Any, diameter: float, grid: Any) -> tuple[Any, dict[str, list[str]]]:
    """Each mode's shape on the pupil's grid, and the default names and groups."""
    import hcipy

    if isinstance(modes, int | np.integer):
        # Cut off at the diameter, piston would miss the pupil's grey edge.
        return hcipy.make_zernike_basis(modes, diameter, grid, radial_cutoff=False), {}
    shapes = [np.asarray(shape) for shape in getattr(modes, "influence_functions", modes)]
    if not shapes or any(shape.shape != (grid.size,) for shape in shapes):
        detail = "modes: give a number, or modes that are evaluated on the aperture's grid."
        raise FluxfloorError("invalid-instrument", detail)
    if not isinstance(modes, hcipy.SegmentedDeformableMirror):
        return shapes, {"mode_names": [f"mode {j + 1}" for j in range(len(shapes))]}
    labels: dict[str, list[str]] = {"mode_names": [], "mode_groups": []}
    # The aperture holds the segments' grey edges already, so a shape is only its share of a pixel.
    covered = np.maximum(sum(np.asarray(segment) for segment in modes.segments), 1e-12)
    shapes = []
    for motion, slope in (("piston", None), ("tip", grid.x), ("tilt", grid.y)):
        for number, segment in enumerate(modes.segments, 1):
            weights = np.asarray(segment)
            shape = np.ones(grid.size)
            if slope is not None:
                shape = np.asarray(slope) - np.average(slope, weights=weights)
                shape /= np.sqrt(np.average(shape**2, weights=weights))
            shapes.append(shape * weights / covered)
            labels["mode_names"].append(f"segment {number} {motion}")
            labels["mode_groups"].append(motion)
    return shapes, labels


def instrument_from_hcipy(
    aperture: Any,
    coronagraph: Optic,
    *,
    unocculted: Optic | None,
    diameter: float,
    wavelength_nm: float,
    dark_hole: tuple[float, float],
    modes: Any = 36,
    mode_names: Sequence[str] | None = None,
    mode_groups: Sequence[str] | None = None,
    pixels_per_lambda_d: float = 3,
    positions: Sequence[tuple[float, float]] | None = None,
    wavelength: float | None = None,
) -> dict[str, Any]:
    """The arrays that `Client.add_instrument` takes.

    aperture: the entrance pupil's field, with any static aberration.
    coronagraph: takes a wavefront from there to just after the Lyot stop.
    unocculted: does the same without the focal-plane mask, and is often the Lyot stop alone.
        Its peak is the unit of contrast. None where nothing else is in the beam.
    diameter: the D of λ/D and of the Zernike modes, in the units of the aperture's grid.
    dark_hole: its inner and outer radius, in λ/D.
    modes: a number of Zernike modes; an HCIPy `ModeBasis` or deformable mirror, whose modes are
        taken as the wavefront error at a coefficient of 1; or a `SegmentedDeformableMirror`, which
        gives each segment's piston, tip and tilt, at an RMS of 1 over that segment.
    mode_names, mode_groups: one for each mode that is not a Zernike. A segmented mirror's default
        to "segment 1 piston" and so on, in the groups "piston", "tip" and "tilt".
    positions: each PSF's separation in λ/D and angle in degrees. Default: every 0.5 λ/D and 45°.
    wavelength: in the model's own units. Default: in metres.
    """
    import hcipy

    grid = aperture.grid
    inner, outer = dark_hole
    extent = float(np.ptp(grid.x))
    if not 0.3 * extent < diameter < 1.5 * extent:
        detail = f"diameter: is {diameter}, but the aperture's grid is {extent:.3g} across."
        raise FluxfloorError("invalid-instrument", detail)
    wavelength = wavelength or wavelength_nm * 1e-9
    lambda_d = wavelength / diameter
    camera = hcipy.make_focal_grid(pixels_per_lambda_d, outer + 1, spatial_resolution=lambda_d)
    focus = hcipy.FraunhoferPropagator(grid, camera)

    def image(optic: Optic | None, factor: Any) -> Any:
        entering = hcipy.Wavefront(hcipy.Field(aperture * factor + 0j, grid), wavelength)
        field = focus(optic(entering) if optic else entering).electric_field
        if field.ndim > 1:
            raise FluxfloorError("invalid-instrument", "The model must keep the field scalar.")
        return np.asarray(field.shaped)

    peak = np.abs(image(unocculted, 1)).max()
    if positions is None:
        separations = np.arange(np.ceil(2 * inner + 0.5), 2 * outer - 0.5) / 2
        positions = [(r, angle) for r in separations for angle in range(0, 360, 45)]

    def psf(separation: float, angle_deg: float) -> Any:
        along = grid.x * np.cos(np.radians(angle_deg)) + grid.y * np.sin(np.radians(angle_deg))
        tilt = np.exp(2j * np.pi * separation * along / diameter)
        return np.abs(image(coronagraph, tilt) / peak) ** 2

    shapes, labels = _modes_of(modes, diameter, grid)
    given = {"mode_names": mode_names, "mode_groups": mode_groups}
    labels |= {name: list(each) for name, each in given.items() if each is not None}
    per_nm = 2j * np.pi / wavelength_nm
    radius = np.array(np.hypot(camera.x, camera.y)).reshape(camera.shape) / lambda_d
    return {
        **labels,
        "field": image(coronagraph, 1) / peak,
        "sensitivity": np.array([image(coronagraph, per_nm * z) / peak for z in shapes])[:, None],
        "dark_hole": (radius >= inner - 1e-9) & (radius <= outer + 1e-9),
        "psfs": np.array([psf(*position) for position in positions])[:, None],
        "psf_positions": np.array(positions, dtype=float),
        "wavelength_nm": wavelength_nm,
        "pixels_per_lambda_d": pixels_per_lambda_d,
        "center": [np.interp(0, axis, range(len(axis))) for axis in camera.separated_coords[::-1]],
    }
