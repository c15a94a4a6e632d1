#!/usr/bin/python3
"""xvfb-run draw_gtk.py FOLDER SEED: draws a form with GTK 3 in several themes. The seed picks words and fonts."""
import functools
import pathlib
import random
import sys

import cairo
import gi
from PIL import Image

from labels import Label, phrase, save

gi.require_version("Gtk", "3.0")
from gi.repository import Gtk  # noqa: E402

FONTS = ["DejaVu Sans 10px", "DejaVu Sans 11px", "Liberation Sans 12px", "Cantarell 11px", "Cantarell 13px"]

# Each has a theme, whether it is the dark variant, and the order of subpixels in text.
THEMES = {
    "adwaita": ("Adwaita", False, "none"),
    "adwaita-dark": ("Adwaita", True, "none"),
    "adwaita-subpixel": ("Adwaita", False, "rgb"),
    "high-contrast": ("HighContrast", False, "none"),
}


class Form(Gtk.OffscreenWindow):
    def __init__(self, chance: random.Random) -> None:
        super().__init__()
        self.chance = chance
        self.labels: list[Label] = []
        self.fixed = Gtk.Fixed(width_request=320, height_request=240)
        self.add(self.fixed)
        self.put(self.label(2), (8, 6, 150, 18))
        entry = Gtk.Entry(text=phrase(chance, 2), width_chars=1, can_focus=False)
        self.labels.append(Label(entry.get_text(), entry.set_text))
        self.put(entry, (8, 26, 150, 34))
        self.put(self.label(2), (8, 64, 150, 18), "dim-label")
        self.put(Gtk.CheckButton(child=self.label(2), active=True), (8, 86, 150, 20))
        self.put(Gtk.RadioButton(child=self.label(2)), (8, 108, 150, 20))
        self.put(Gtk.Switch(active=True), (8, 136, 50, 26))
        self.put(Gtk.Scale(adjustment=Gtk.Adjustment(value=4, upper=10), draw_value=False), (62, 132, 100, 34))
        self.put(Gtk.ProgressBar(fraction=0.6), (8, 180, 304, 6))
        for i, style in enumerate(["suggested-action", "text-button", "destructive-action"]):
            self.put(Gtk.Button(child=self.label(1)), (8 + 104 * i, 198, 96, 34), style)
        rows = Gtk.ListBox()
        for _ in range(7):
            rows.add(self.label(2))
        self.put(Gtk.Frame(child=rows), (168, 8, 144, 160))
        self.show_all()
        rows.select_row(rows.get_row_at_index(2))

    def label(self, words: int) -> Gtk.Label:
        label = Gtk.Label(label=phrase(self.chance, words), xalign=0, margin_start=3)
        self.labels.append(Label(label.get_text(), label.set_text))
        return label

    def put(self, widget: Gtk.Widget, place: tuple[int, int, int, int], style: str = "") -> None:
        if style:
            widget.get_style_context().add_class(style)
        widget.set_size_request(*place[2:])
        self.fixed.put(widget, *place[:2])


def grab(form: Form) -> Image.Image:
    form.check_resize()
    while Gtk.events_pending():
        Gtk.main_iteration()
    surface = cairo.ImageSurface(cairo.FORMAT_RGB24, 320, 240)
    form.draw(cairo.Context(surface))
    return Image.frombytes("RGB", (320, 240), bytes(surface.get_data()), "raw", "BGRX")


def main() -> None:
    folder = pathlib.Path(sys.argv[1])
    chance = random.Random(sys.argv[2])
    for name, (theme, dark, subpixels) in THEMES.items():
        Gtk.Settings.get_default().set_properties(
            gtk_theme_name=theme, gtk_application_prefer_dark_theme=dark, gtk_font_name=chance.choice(FONTS),
            gtk_xft_rgba=subpixels, gtk_enable_animations=False)
        form = Form(chance)
        save(folder / f"gtk-{name}", functools.partial(grab, form), form.labels)


if __name__ == "__main__":
    main()
