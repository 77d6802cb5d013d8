package preview

import (
	"fmt"
	"image"
	"image/draw"
	"image/gif"
	"image/png"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"golang.org/x/image/font"
	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"
)

// Encoder returns the method that writes the format which the extension of path picks.
func Encoder(path string) (func(*Refresh, Scene, io.Writer) error, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".gif":
		return (*Refresh).GIF, nil
	case ".png":
		return (*Refresh).Strip, nil
	}
	return nil, fmt.Errorf("%s: end the name in .gif for an animation, or .png for a film strip", path)
}

// GIF plays the refresh in real time, holds its result for a second, and starts again.
func (r *Refresh) GIF(scene Scene, w io.Writer) error {
	// A GIF counts hundredths of a second, and browsers slow down frames shorter than two.
	const tick, shortest, mostFrames, hold = 10 * time.Millisecond, 2, 500, 100
	step := max(shortest, int(r.Length/tick/mostFrames)+1)
	if step > 0xFFFF {
		return fmt.Errorf("a refresh of %v is too long to play: write a film strip (.png)", r.Length.Round(time.Second))
	}
	var film gif.GIF
	add := func(at time.Duration, delay int) {
		frame, last := r.At(scene, at), len(film.Image)-1
		if last >= 0 && slices.Equal(film.Image[last].Palette, frame.Palette) && film.Delay[last]+delay <= 0xFFFF {
			film.Delay[last] += delay
			return
		}
		film.Image, film.Delay = append(film.Image, frame), append(film.Delay, delay)
	}
	for at := time.Duration(0); at < r.Length; at += time.Duration(step) * tick {
		add(at, step)
	}
	add(r.Length, hold)
	return gif.EncodeAll(w, &film)
}

// Strip draws the refresh at twelve even times, from before it starts until it ends.
func (r *Refresh) Strip(scene Scene, w io.Writer) error {
	const columns, rows, gap, line = 4, 3, 12, 20
	const heading = "An estimate, not a measurement: it shows flashes, direction and the order of greys."
	face := basicfont.Face7x13
	cell := image.Pt(max(scene.Size().X, 64)+gap, scene.Size().Y+line+gap)
	page := image.NewRGBA(image.Rect(0, 0, max(gap+columns*cell.X, 2*gap+len(heading)*face.Advance), gap+line+rows*cell.Y))
	draw.Draw(page, page.Rect, image.NewUniform(mix(paper, ink, 0.15)), image.Point{}, draw.Src)
	write := func(at image.Point, text string) {
		(&font.Drawer{Dst: page, Src: image.Black, Face: face, Dot: fixed.P(at.X, at.Y+face.Height)}).DrawString(text)
	}
	write(image.Pt(gap, gap/2), heading)
	for i := range columns * rows {
		at, corner := r.Length/(columns*rows-1)*time.Duration(i), image.Pt(gap+i%columns*cell.X, gap+line+i/columns*cell.Y)
		if i == columns*rows-1 {
			at = r.Length
		}
		draw.Draw(page, image.Rectangle{corner, corner.Add(scene.Size())}, r.At(scene, at), image.Point{}, draw.Src)
		write(corner.Add(image.Pt(0, scene.Size().Y)), fmt.Sprintf("%d ms", at.Round(time.Millisecond).Milliseconds()))
	}
	return png.Encode(w, page)
}
