"""Sliders that redraw a figure."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from IPython.display import display
from matplotlib import pyplot as plt
from matplotlib.figure import Figure

from yieldbook.compendium._display import say, show_image
from yieldbook.compendium._figures import SCREEN_DPI, screen_width_px, to_bytes


@dataclass(frozen=True, kw_only=True)
class Slider:
    """One control of an explorer. Give the units in ``label``."""

    label: str
    low: float
    high: float
    step: float
    start: float


def show_still(draw: Callable[..., Figure], sliders: Mapping[str, Slider], alt: str) -> None:
    """The explorer at its starting values, for readers without a kernel."""
    figure = draw(**{name: slider.start for name, slider in sliders.items()})
    show_image(_snapshot(figure), alt, width_px=screen_width_px(figure))
    settings = "; ".join(f"{slider.label}: {slider.start:g}" for slider in sliders.values())
    say(f"*A still picture ({settings}). Run the notebook in JupyterLab to move the sliders.*")


def show_live(draw: Callable[..., Figure], sliders: Mapping[str, Slider], alt: str) -> None:
    """The sliders above their picture. A viewer without widgets falls back on the picture."""
    import ipywidgets  # slow to import, and a run with no reader does not need it

    controls = {
        name: ipywidgets.FloatSlider(
            value=slider.start, min=slider.low, max=slider.high, step=slider.step,
            description=slider.label, readout_format=_readout(slider.step),
            continuous_update=False, style={"description_width": "16em"},
            layout={"width": "38em", "max_width": "95%"},
        )
        for name, slider in sliders.items()
    }  # fmt: skip
    # No tooltip: JupyterLab fails to draw an Image widget that has one.
    picture = ipywidgets.Image(format="png", layout={"max_width": "fit-content"})

    def redraw(_change: Any = None) -> None:
        picture.value = _snapshot(draw(**{name: item.value for name, item in controls.items()}))

    redraw()
    for control in controls.values():
        control.observe(redraw, names="value")
    panel = ipywidgets.VBox([*controls.values(), picture])
    bundle = panel._repr_mimebundle_() | {"image/png": bytes(picture.value), "text/plain": alt}
    display(bundle, metadata={"image/png": {"alt": alt}}, raw=True)


def _snapshot(figure: Figure) -> bytes:
    png = to_bytes(figure, "png", dpi=SCREEN_DPI)
    plt.close(figure)
    return png


def _readout(step: float) -> str:
    decimals = len(f"{step:g}".partition(".")[2])
    return f",.{decimals}f"
