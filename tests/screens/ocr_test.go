//go:build tools

package screens_test

import (
	"context"
	"fmt"
	"image"
	"image/png"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"

	"golang.org/x/image/draw"

	"raiofb/tests/screens"
)

func run(t *testing.T, command ...string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	var errors strings.Builder
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Env = append(os.Environ(), "OMP_THREAD_LIMIT=1", "PYTHONDONTWRITEBYTECODE=1")
	cmd.Stderr = &errors
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", command, err, &errors)
	}
	return string(output)
}

// wordsRead counts the words that tesseract finds in the labels of a picture, each by itself.
func wordsRead(t *testing.T, picture *image.Gray, labels []screens.Label) (read int) {
	t.Helper()
	dir := t.TempDir()
	var names []string
	for i, label := range labels {
		names = append(names, filepath.Join(dir, fmt.Sprint(i, ".png")))
		var data strings.Builder
		if err := png.Encode(&data, blurred(enlarged(darkOnLight(picture, label.Place)))); err != nil {
			t.Fatal(err)
		}
		write(t, names[i], data.String())
	}
	list := filepath.Join(dir, "list")
	write(t, list, strings.Join(names, "\n"))
	pages := strings.Split(strings.ToLower(run(t, "tesseract", list, "-", "--psm", "7")), "\f")
	if len(pages) < len(labels) {
		t.Fatalf("tesseract gave %d pages for %d labels", len(pages), len(labels))
	}
	for i, label := range labels {
		found := strings.FieldsFunc(pages[i], func(r rune) bool { return !unicode.IsLetter(r) })
		for _, word := range label.Words {
			if slices.Contains(found, strings.ToLower(word)) {
				read++
			}
		}
	}
	return read
}

func write(t *testing.T, name, data string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(data), 0o600); err != nil {
		t.Fatal(err)
	}
}

// darkOnLight returns a label as black on white, with a margin. Most of a label's pixels are
// its background.
func darkOnLight(picture *image.Gray, place image.Rectangle) *image.Gray {
	const margin = 4
	place.Min.X--
	place.Max.X++
	label := image.NewGray(place)
	draw.Draw(label, place, picture, place.Min, draw.Src)
	sorted := slices.Sorted(slices.Values(label.Pix))
	ink, background := int(sorted[0]), int(sorted[len(sorted)-1])
	if 2*int(sorted[len(sorted)/2]) < ink+background {
		ink, background = background, ink
	}
	for i := 0; i < len(label.Pix) && ink != background; i++ {
		label.Pix[i] = uint8(255 * (int(label.Pix[i]) - ink) / (background - ink))
	}
	page := image.NewGray(place.Inset(-margin))
	draw.Draw(page, page.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(page, place, label, place.Min, draw.Src)
	return page
}

func enlarged(picture *image.Gray) *image.Gray {
	large := image.NewGray(image.Rectangle{Max: picture.Rect.Size().Mul(3)})
	draw.CatmullRom.Scale(large, large.Rect, picture, picture.Rect, draw.Src, nil)
	return large
}

// blurred merges dots into strokes, as the eye does.
func blurred(picture *image.Gray) *image.Gray {
	const sigma = 1.5
	gaussian := draw.Kernel{Support: 3 * sigma, At: func(d float64) float64 { return math.Exp(-d * d / (2 * sigma * sigma)) }}
	soft := image.NewGray(picture.Rect)
	gaussian.Scale(soft, soft.Rect, picture, picture.Rect, draw.Src, nil)
	return soft
}
