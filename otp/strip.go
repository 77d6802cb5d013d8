package otp

import (
	"context"
	"errors"
	"fmt"
	"image"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/picture"
	"github.com/lutstudio/lutstudio/lut"
)

// Strip is a test strip: a lettered patch for each candidate of a sweep.
type Strip struct {
	Project    *lut.Project
	Range      int             // that the candidates were made from
	Candidates []lut.Candidate // as one of lut.Range's sweeps gives them
	// Prepare first paints the whole panel with the range itself: the letters, and a picture from
	// which each patch has every transition. Without it, the panel is taken to be white.
	Prepare bool
}

// Patches returns each candidate's pixels, on a panel of the project's Resolution, or the
// reason why Sweep would refuse. It needs no panel.
func (strip Strip) Patches() ([]image.Rectangle, error) {
	patches, _, err := strip.scenes()
	return patches, err
}

// Sweep paints a strip. Each pixel of a patch is driven once, by its candidate, and has no field
// across it while others are. That can take several refreshes a patch, each of which is reported to
// Progress. Otherwise it is like Try, and its note is that of a Timing.
func (d *Device) Sweep(ctx context.Context, strip Strip) (note string, err error) {
	_, scenes, err := strip.scenes()
	if err != nil {
		return "", err
	}
	timing, err := d.refresh(ctx, scenes...)
	return timing.Note, err
}

func (strip Strip) scenes() (patches []image.Rectangle, scenes []*scene, err error) {
	source, err := registerScene(strip.Project, strip.Range)
	if err != nil {
		return nil, nil, err
	}
	if len(strip.Candidates) == 0 || slices.ContainsFunc(strip.Candidates, func(c lut.Candidate) bool { return len(c.Label) != 1 }) {
		return nil, nil, errors.New("a strip needs candidates, each labelled with one letter")
	}
	if patches, err = picture.Patches(image.Pt(source.width, source.height), len(strip.Candidates)); err != nil {
		return nil, nil, err
	}
	turn := func(n int) picture.Picture {
		pictures := make([]picture.Picture, len(patches))
		for i, area := range patches {
			pictures[i] = picture.Patch(source.inks, area, rune(strip.Candidates[i].Label[0]), n)
		}
		return func(x, y int) picture.Ink {
			if i := slices.IndexFunc(patches, image.Pt(x, y).In); i >= 0 {
				return pictures[i](x, y)
			}
			return picture.White
		}
	}
	if source.paint(picture.Plain(picture.White), turn(0)); strip.Prepare {
		source.paint(turn(1), source.new)
		if scenes, err = source.preparation(); err != nil {
			return nil, nil, err
		}
	}
	for i, candidate := range strip.Candidates {
		passes, err := source.patch(patches[i], candidate.Range)
		if err != nil {
			return nil, nil, fmt.Errorf("candidate %s (%s): %w", candidate.Label, candidate.Value, err)
		}
		scenes = append(scenes, passes...)
	}
	return patches, scenes, nil
}

// patch returns the refreshes that paint one area of the scene with a candidate. Every pixel
// plays some table, so in each refresh one table gives way to a resting one.
func (sc *scene) patch(area image.Rectangle, r lut.Range) (passes []*scene, err error) {
	c, source := sc.project.Chip, &sc.project.Ranges[sc.index]
	if err := r.Validate(c); err != nil {
		return nil, err
	}
	if r.Mode != source.Mode || r.VCOM != source.VCOM {
		return nil, errors.New("its mode or VCOM is not the range's, so the rest of the panel could not rest")
	}
	if err := canRest(c, &r); err != nil {
		return nil, err
	}
	// The source says which table is which grey, so that a grey has one place in all patches.
	rule, twins := picture.Tables(c, source, sc.inks), firstTwins(c, &r)
	tableAt := func(x, y int) chip.TableName { return twins[rule(sc.old(x, y), sc.new(x, y))] }
	var waiting []chip.TableName
	for i := range area.Dx() * area.Dy() {
		if table := tableAt(area.Min.X+i%area.Dx(), area.Min.Y+i/area.Dx()); !slices.Contains(waiting, table) {
			waiting = append(waiting, table)
		}
	}
	for len(waiting) > 0 {
		next, err := nextPass(c, &r, waiting)
		if err != nil {
			return nil, err
		}
		played, err := sc.playing(next.waveform, func(x, y int) chip.TableName {
			if image.Pt(x, y).In(area) {
				if slot, driven := next.slots[tableAt(x, y)]; driven {
					return slot
				}
			}
			return next.resting
		})
		if err != nil {
			return nil, err
		}
		played.quietBorder = true
		passes = append(passes, played)
		waiting = slices.DeleteFunc(waiting, func(table chip.TableName) bool { return next.slots[table] != "" })
	}
	return passes, nil
}
