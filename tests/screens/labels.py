"""Saves a screen with the place and words of each label."""
import dataclasses
import pathlib
import random
from collections.abc import Callable

from PIL import Image, ImageChops

WORDS = """alarm amber backup battery boiler cancel channel clock current daily delete details device display
door engine export filter flow garden heater history home inlet level light limit manual meter mode motor network
normal offline open option outlet power pressure print pump range ready record remote report reset running save
schedule search sensor server signal speed start status stop storage supply system tank timer update valve volume
warning water window zone""".split()


@dataclasses.dataclass
class Label:
    text: str
    set_text: Callable[[str], object]


def phrase(chance: random.Random, words: int) -> str:
    return " ".join(chance.sample(WORDS, words)).capitalize()


def save(path: pathlib.Path, grab: Callable[[], Image.Image], labels: list[Label]) -> None:
    """A label's place is where the picture changes when its text is taken away."""
    picture = grab()
    lines = []
    for label in labels:
        label.set_text(" ")
        box = ImageChops.difference(picture, grab()).getbbox()
        label.set_text(label.text)
        if box is None:
            raise SystemExit(f"{path}: {label.text!r} is not shown")
        left, top, right, bottom = box
        lines.append(f"{left} {top - 1} {right} {bottom + 1} {label.text}\n")
    picture.save(path.with_suffix(".png"), optimize=True)
    path.with_suffix(".txt").write_text("".join(lines))
