"""The contrast curve, with Matplotlib."""

from itertools import cycle
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import AutoLocator, NullLocator, ScalarFormatter


def _numbers(column: Any) -> Any:
    return np.ma.filled(np.ma.array(column, dtype=float), np.nan)


def _line_names(curve: Any) -> list[str]:
    if "cutoff" not in curve.colnames:
        return list(curve["detector"])
    return [
        name if np.ma.is_masked(cutoff) else f"{name}, cutoff {cutoff}"
        for name, cutoff in zip(curve["detector"], curve["cutoff"], strict=True)
    ]


def _to_magnitudes(flux_ratio: Any) -> Any:
    return -2.5 * np.log10(np.maximum(flux_ratio, 1e-300))


def plot_contrast_curve(curve: Any, ax: Axes | None) -> Axes:
    """Where no limit could be held out, the best one stands in and the legend says so."""
    ax = ax or plt.subplots(layout="constrained")[1]
    if len(curve) == 0:
        return ax
    in_mas = "separationMas" in curve.colnames
    names = np.array(_line_names(curve))
    styles = zip(cycle("osD^v"), cycle(["-", "--", "-.", ":"]))
    for name, (marker, dash) in zip(dict.fromkeys(names), styles, strict=False):
        own = curve[names == name]
        x, y = (
            _numbers(own["separationMas" if in_mas else "separation"]),
            _numbers(own["fluxRatio"]),
        )
        label, errors = name.replace("$", r"\$"), None
        if "assumes" in own.colnames and own["assumes"][0]:
            label += f" (assumes {own['assumes'][0].replace(' ', ', ').replace('-', ' ')})"
        if "heldOutFluxRatio" in own.colnames:
            held_out, low, high = (
                _numbers(own[f"heldOut{end}"]) for end in ("FluxRatio", "Low", "High")
            )
            if np.any(np.isnan(held_out) & ~np.isnan(y)):
                label += " (not held out)"
            else:
                y, errors = held_out, np.maximum(0, [held_out - low, high - held_out])
        ax.errorbar(x, y, errors, marker=marker, linestyle=dash, markersize=4, label=label)
    found, alarms = (100 * curve.meta["target"][rate] for rate in ("tpr", "fpr"))
    ax.set(
        yscale="log",
        xlabel="Separation (mas)" if in_mas else "Separation (λ/D)",
        ylabel="Flux ratio",
        title=f"Found {found:g}% of the time, at {alarms:g}% false alarms",
    )
    magnitudes = ax.secondary_yaxis(
        "right", functions=(_to_magnitudes, lambda m: 10 ** (-0.4 * np.asarray(m)))
    )
    # Its scale must stay Matplotlib's own, which ties it to the flux ratio. Only the ticks change.
    magnitudes.yaxis.set_major_locator(AutoLocator())
    magnitudes.yaxis.set_major_formatter(ScalarFormatter(useOffset=False))
    magnitudes.yaxis.set_minor_locator(NullLocator())
    magnitudes.set_ylabel("Δmag")
    ax.legend()
    return ax
