package otp

import (
	"context"
	"fmt"
	"image"
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/picture"
	"github.com/lutstudio/lutstudio/lut"
)

// Trial is one refresh with a waveform from the registers.
type Trial struct {
	Project *lut.Project
	Range   int
	Picture image.Image // nil shows a pattern that has every transition, or every grey
	// Turn counts the trials on one panel. Each starts from what the one before it
	// showed, which a bw waveform must know: a Picture alternates with white, but for greys.
	Turn int
	// Prepare first paints what the trial starts from, with one more refresh.
	Prepare bool
}

// Timing compares a refresh with its waveform.
type Timing struct {
	Range     int
	Predicted time.Duration // the waveform's nominal time; 0 if its rate is undefined
	Measured  time.Duration // for how long the chip was busy
	Fits      bool          // within 5 %, and the chip's closing frames and ramps
	Note      string        // of a trial: how its VCOM parts from the panel's own, or what could not be checked
	WriteOnly bool          // nothing could be read from the chip
}

func (t Timing) String() string {
	if t.Predicted == 0 {
		return fmt.Sprintf("range %d: measured %d ms, with no prediction", t.Range, t.Measured.Milliseconds())
	}
	text := fmt.Sprintf("range %d: measured %d ms, predicted %d ms (%+.1f %%)", t.Range,
		t.Measured.Milliseconds(), t.Predicted.Milliseconds(), 100*(t.Measured.Seconds()/t.Predicted.Seconds()-1))
	if !t.Fits {
		text += ", which does not fit"
	}
	return text
}

func (sc *scene) timing(measured time.Duration) Timing {
	return Timing{Range: sc.index, Predicted: sc.predicted, Measured: measured, Fits: sc.fits(sc.predicted, measured)}
}

func (sc *scene) fits(predicted, measured time.Duration) bool {
	overhead := 50 * time.Millisecond
	if sc.project.Chip.Commands == chip.SolomonCommands {
		overhead = 150 * time.Millisecond // its display sequence includes the analog ramp
	}
	if rate := sc.project.Ranges[sc.index].Rate; rate.Defined() {
		overhead += lut.FrameTime(2, rate)
	}
	return predicted > 0 && measured >= predicted-predicted/20 && measured <= predicted+predicted/20+overhead
}

func registerScene(p *lut.Project, index int) (*scene, error) {
	sc, err := newScene(p, index)
	if err == nil {
		sc.registers, err = codec.EncodeRegisters(p.Chip, &sc.project.Ranges[index])
	}
	return sc, err
}

// Try refreshes the display with one range, and sends only the values that the range
// gives. It never changes the OTP, and always powers the panel off. It also works on
// wiring that only writes.
func (d *Device) Try(ctx context.Context, trial Trial) (Timing, error) {
	if trial.Turn == 0 {
		d.tried = nil
	}
	sc, err := registerScene(trial.Project, trial.Range)
	if err != nil {
		return Timing{}, err
	}
	sc.paintPattern(trial.Turn)
	if trial.Picture != nil {
		drawn, err := sc.drawn(trial.Picture)
		if err != nil {
			return Timing{}, err
		}
		if sc.paint(picture.Plain(picture.White), drawn); trial.Turn%2 != 0 && sc.mode == chip.BW && sc.inks != lut.FourGreys {
			sc.paint(sc.new, sc.old)
		}
	}
	scenes, err := sc.refreshes()
	if err == nil && trial.Prepare {
		var before []*scene
		before, err = sc.preparation()
		scenes = append(before, scenes...)
	}
	if err != nil {
		return Timing{}, err
	}
	return d.refresh(ctx, scenes...)
}

// preparation paints what a scene starts from. Each pixel is told that it has the other
// colour, so that all are driven.
func (sc *scene) preparation() ([]*scene, error) {
	first := *sc
	first.paint(func(x, y int) picture.Ink { return picture.Black - min(sc.old(x, y), picture.Black) }, sc.old)
	if !dialectOf(sc.project.Chip).twoRails || first.tables != nil {
		return first.refreshes()
	}
	opposite := first // such a chip can be told of a picture only by showing it
	opposite.new = first.old
	return []*scene{&opposite, &first}, nil
}

// refreshes is the scene itself. A chip that keeps the old picture must first be shown the
// one that picks the scene's tables, by a waveform that drives nothing.
func (sc *scene) refreshes() ([]*scene, error) {
	if sc.tables == nil || !dialectOf(sc.project.Chip).twoRails {
		return []*scene{sc}, nil
	}
	idle := sc.project.Ranges[sc.index].Clone()
	for t := range idle.Tables {
		idle.Tables[t].States = grounded(idle.Tables[t].States)
	}
	before, err := sc.playing(idle, func(x, y int) chip.TableName {
		if bitsOf(sc.tables(x, y))&wasWhite != 0 {
			return chip.TableWW
		}
		return chip.TableBB
	})
	return []*scene{before, sc}, err
}

// playing is a scene like this one, with another waveform and a table for each pixel.
func (sc *scene) playing(r lut.Range, tables func(x, y int) chip.TableName) (*scene, error) {
	p := sc.project.Clone()
	p.Ranges[sc.index] = r
	other, err := registerScene(p, sc.index)
	if err == nil {
		other.tables = tables
	}
	return other, err
}

// refresh shows each scene, and times the last.
func (d *Device) refresh(ctx context.Context, scenes ...*scene) (timing Timing, err error) {
	if err := d.takes(scenes[0].project.Chip); err != nil {
		return timing, err
	}
	identify, tried := (*session).identifyOrDoWithout, d.tried
	if scenes[0].registers == nil { // a test of the OTP needs a proven link
		identify = (*session).identify
	} else if tried != nil {
		identify = tried.recognise
	}
	err = d.identifiedBy(ctx, identify, func(s *session, id Identity) {
		note := ""
		switch sc := scenes[0]; {
		case id.WriteOnly:
			s.sensed, note, tried = sc.likelyTemperature(), sc.uncheckedNote(), nil
		case sc.registers != nil:
			if tried == nil || tried.mode != sc.mode {
				tried = &triedPanel{id, sc.mode, s.commands.ownVCOMs(s, sc, id.Temperature)}
			}
			note = sc.vcomNote(slices.Clone(tried.vcoms))
		}
		for i, sc := range scenes {
			s.progress(StageRefresh, float64(i+1)/float64(len(scenes)+1))
			timing = sc.timing(s.commands.show(s, sc))
		}
		timing.Note, timing.WriteOnly = note, id.WriteOnly
	})
	if d.tried = tried; err != nil {
		d.tried = nil
	}
	return timing, err
}

// RangeFor returns the range that serves a temperature, in mode bwr where there is a choice.
func RangeFor(p *lut.Project, t chip.Temperature) (index int, found bool) {
	if index, found = p.RangeAt(t, chip.BWR); found {
		return index, true
	}
	return p.RangeAt(t, chip.BW)
}

// Refresh shows the test pattern with the waveform in the OTP, forcing a temperature,
// and times it against p, which should be what the OTP holds.
func (d *Device) Refresh(ctx context.Context, p *lut.Project, t chip.Temperature) (Timing, error) {
	sc, err := sceneFromOTP(p, t)
	if err != nil {
		return Timing{}, err
	}
	return d.refresh(ctx, sc)
}

// CheckRefresh reports, with no panel, why Refresh would refuse a project at a temperature.
func CheckRefresh(p *lut.Project, t chip.Temperature) error {
	_, err := sceneFromOTP(p, t)
	return err
}

func checkForced(c *chip.Chip, t chip.Temperature) error {
	if t < chip.Coldest || t > chip.Warmest || t%c.OTP.TemperatureStep != 0 {
		return fmt.Errorf("%s cannot be set to %v: use whole degrees from -128 to 127", c, t)
	}
	return nil
}

func sceneFromOTP(p *lut.Project, t chip.Temperature) (*scene, error) {
	if err := p.Chip.NoOTP(); err != nil {
		return nil, err
	}
	if err := checkForced(p.Chip, t); err != nil {
		return nil, err
	}
	index, found := RangeFor(p, t)
	if !found {
		return nil, fmt.Errorf("no range serves %v", t)
	}
	sc, err := newScene(p, index)
	if err != nil {
		return nil, err
	}
	sc.temperature = t
	return sc, nil
}
