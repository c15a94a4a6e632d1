#!/usr/bin/python3
"""draw_qt.py FOLDER SEED: draws a form with Qt 5 in several styles. The seed picks words and fonts."""
import functools
import os
import pathlib
import random
import sys

from PIL import Image
from PyQt5 import QtGui, QtWidgets

from labels import Label, phrase, save

FONTS = [("DejaVu Sans", 10), ("DejaVu Sans", 11), ("DejaVu Sans", 12), ("Liberation Sans", 11),
         ("Liberation Sans", 12), ("Cantarell", 12)]

FLAT = """
QWidget {{ background: {window}; color: {text} }}
QLabel {{ background: none }}
#title {{ background: {accent}; color: white; padding-left: 6px }}
#hint {{ color: {hint} }}
#value {{ color: {accent} }}
QLineEdit, QListWidget {{ background: {field}; border: none; border-radius: 4px; padding-left: 3px }}
QListWidget::item:selected {{ background: {selected}; color: {text} }}
QPushButton {{ background: {selected}; border: none; border-radius: 6px }}
QProgressBar {{ background: {selected}; border: none; max-height: 5px }}
QProgressBar::chunk {{ background: {accent} }}
"""

GRADIENTS = """
#form {{ background: qlineargradient({direction}, stop:0 {start}, stop:1 {end}) }}
QLabel, QCheckBox {{ color: {text} }}
#title {{ background: qlineargradient(x1:0, y1:0, x2:1, y2:0, stop:0 #0a246a, stop:1 #7aa6e0); color: white;
          padding-left: 90px }}
QPushButton {{ background: qlineargradient(x1:0, y1:0, x2:0, y2:1, stop:0 #b4b4b4, stop:1 #464646); color: white;
               border: 1px solid #333; border-radius: 5px }}
"""

# Each has a style, the colour that its palette is made from, and a style sheet.
THEMES = {
    "fusion": ("Fusion", None, ""),
    "fusion-dark": ("Fusion", "#353535", ""),
    "windows": ("Windows", "#d4d0c8", ""),
    "flat": ("Fusion", None, FLAT.format(
        window="#f1f3f4", text="#202124", accent="#43a047", hint="#9aa0a6", field="white", selected="#d2e3fc")),
    "flat-dark": ("Fusion", None, FLAT.format(
        window="#121212", text="#e0e0e0", accent="#d32f2f", hint="#6e6e6e", field="#242424", selected="#263850")),
    "fade-down": ("Fusion", None, GRADIENTS.format(
        direction="x1:0, y1:0, x2:0, y2:1", start="#3060a0", end="#80b8d0", text="white")),
    "fade-across": ("Fusion", None, GRADIENTS.format(
        direction="x1:0, y1:0, x2:1, y2:0", start="#c04830", end="#f0d080", text="black")),
    "fade-slant": ("Fusion", None, GRADIENTS.format(
        direction="x1:0, y1:0, x2:1, y2:1", start="#6a3fb0", end="#30b0a0", text="white")),
}


class Form(QtWidgets.QWidget):
    def __init__(self, chance: random.Random) -> None:
        super().__init__(objectName="form")
        self.chance = chance
        self.labels: list[Label] = []
        self.setFixedSize(320, 240)
        self.add(QtWidgets.QLabel(objectName="title", indent=6), (0, 0, 320, 24), 3)
        self.add(QtWidgets.QLabel(), (8, 30, 150, 18), 2)
        self.add(QtWidgets.QLineEdit(), (8, 50, 150, 22), 2)
        self.add(QtWidgets.QLabel(objectName="hint", enabled=False), (8, 76, 156, 18), 3)
        self.add(QtWidgets.QCheckBox(checked=True), (8, 98, 150, 20), 2)
        self.add(QtWidgets.QCheckBox(), (8, 120, 150, 20), 2)
        value = QtWidgets.QLabel(objectName="value", styleSheet="font-size: 26px; font-weight: bold")
        self.add(value, (8, 144, 156, 36), 1)
        self.add(QtWidgets.QProgressBar(value=60, textVisible=False), (8, 186, 304, 14), 0)
        self.add(QtWidgets.QPushButton(), (8, 208, 96, 26), 1)
        self.add(QtWidgets.QPushButton(), (112, 208, 96, 26), 1)
        self.add(QtWidgets.QPushButton(enabled=False), (216, 208, 96, 26), 1)
        rows = QtWidgets.QListWidget(alternatingRowColors=False, uniformItemSizes=True)
        self.add(rows, (168, 32, 144, 146), 0)
        for _ in range(7):
            item = QtWidgets.QListWidgetItem(phrase(chance, 2), rows)
            self.labels.append(Label(item.text(), item.setText))
        rows.setCurrentRow(2)

    def add(self, widget: QtWidgets.QWidget, place: tuple[int, int, int, int], words: int) -> None:
        widget.setParent(self)
        widget.setGeometry(*place)
        if words > 0:
            widget.setText(phrase(self.chance, words))
            self.labels.append(Label(widget.text(), widget.setText))


def grab(form: Form) -> Image.Image:
    image = form.grab().toImage().convertToFormat(QtGui.QImage.Format_RGB888)
    return Image.frombytes("RGB", (320, 240), image.bits().asstring(320 * 240 * 3))


def main() -> None:
    folder = pathlib.Path(sys.argv[1])
    chance = random.Random(sys.argv[2])
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    app = QtWidgets.QApplication([])
    plain = app.palette()
    for name, (style, colour, sheet) in THEMES.items():
        family, size = chance.choice(FONTS)
        font = QtGui.QFont(family)
        font.setPixelSize(size)
        app.setStyle(style)
        app.setFont(font)
        app.setPalette(QtGui.QPalette(QtGui.QColor(colour)) if colour else plain)
        form = Form(chance)
        form.setStyleSheet(sheet)
        save(folder / f"qt-{name}", functools.partial(grab, form), form.labels)


if __name__ == "__main__":
    main()
