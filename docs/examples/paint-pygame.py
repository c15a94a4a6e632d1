#!/usr/bin/python3
"""Draws where the panel is touched, and clears on any key. See ../apps.md."""

import pygame

BRUSH: int = 9


def clear(screen: pygame.Surface) -> None:
    screen.fill("black")
    screen.fill("white", screen.get_rect().inflate(-4, -4))


def main() -> None:
    pygame.display.init()
    screen = pygame.display.set_mode((0, 0), pygame.FULLSCREEN)
    pygame.mouse.set_visible(False)
    clear(screen)
    while True:
        pygame.display.flip()
        event = pygame.event.wait()
        if event.type in (pygame.FINGERDOWN, pygame.FINGERMOTION):
            dab = pygame.Rect(0, 0, BRUSH, BRUSH)
            dab.center = (round(event.x * screen.get_width()), round(event.y * screen.get_height()))
            screen.fill("black", dab)
        elif event.type == pygame.KEYDOWN:
            clear(screen)
        elif event.type == pygame.QUIT:
            return


if __name__ == "__main__":
    main()
