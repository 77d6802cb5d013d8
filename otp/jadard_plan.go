package otp

import (
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/otpmap"
	"github.com/lutstudio/lutstudio/lut"
)

func (j jadard) prepare(p *Plan) {
	t, c := p.Target, p.Target.Chip
	if otpmap.Used(c, p.want.Image, 1) {
		// Bank 0's selector is the likeliest way for the chip to remember the switch.
		p.want.loose = []int{otpmap.SelectorOffset}
	}
	banks := slices.DeleteFunc(slices.Clone(t.banks), func(bank int) bool { return !otpmap.Used(c, p.want.Image, bank) })
	if t.repair != nil {
		banks = []int{p.repairedBank()}
	}
	for _, bank := range banks {
		j.aim(p, bank)
	}
	from := p.Before
	for _, bank := range banks {
		// The other bank may have steps of its own, before or after these.
		to := p.want.except(from, (1-bank)*c.OTP.BankSize(), c.OTP.BankSize())
		burns := j.addImageSteps(p, bank, from, to)
		p.useIf(burns && (bank == 1 || p.Before.bank(1)[0] == otpmap.CheckCode), chip.AssumeBankSwitch)
		j.addChecksumStep(p, bank, burns)
		from = to.Contents
	}
	if !t.Raw {
		j.useFormat(p, t.Project)
	}
	if slices.Equal(banks, []int{0}) && p.Before.bank(1)[0] == otpmap.CheckCode {
		p.notef("bank 1 is programmed, and the chip is assumed to load it rather than bank 0")
	}
	p.Notes = append(p.Notes, p.Before.ChecksumNotes()...)
}

// aim adapts the wanted bank to what the chip does by itself, and to past repairs.
func (jadard) aim(p *Plan, bank int) {
	want := p.want.bank(bank)
	if !p.Target.Raw && p.Target.repair == nil {
		p.followRepairs(bank)
	}
	address := bank*len(want) + otpmap.SelectorOffset
	if selector := &want[otpmap.SelectorOffset]; *selector != otpmap.Selector(bank) && !slices.Contains(p.want.loose, address) {
		p.notef("the chip burns 0x%03X from its bank register, so it holds 0x%02X where the file has 0x%02X", address, otpmap.Selector(bank), *selector)
		*selector = otpmap.Selector(bank)
	}
}

// addImageSteps burns a bank. A spare that is given to a range in a bank already in
// use takes two pulses, so that the range moves only to a block that is verified.
func (j jadard) addImageSteps(p *Plan, bank int, from *Contents, to goal) (burns bool) {
	c := from.Chip
	data := func(g goal) []byte { return otpmap.Bank(c, otpmap.Only(c, g.Image, bank), bank) }
	what := fmt.Sprintf("burn bank %d", bank)
	for _, backup := range otpmap.Backups {
		served, assigned := otpmap.Serves(to.bank(bank), backup)
		if !assigned || !otpmap.IsFree(from.bank(bank), backup) {
			continue
		}
		filled := to.except(from, bank*c.OTP.BankSize()+otpmap.RemapOffset, 2)
		burn := func(s *session) { j.program(s, bank, data(filled)) }
		if p.policy.BackupCommands {
			burn = func(s *session) { j.programBackup(s, bank, data(filled), backup) }
		}
		if p.addImageStep(fmt.Sprintf("burn range %d into backup %d", served, backup), from, filled, burn) && p.policy.BackupCommands {
			p.steps[len(p.steps)-1].confirm = func(s *session, _ *Contents) { j.confirmBackup(s, bank, data(filled), backup) }
			p.use(chip.AssumeBackupCommands)
		}
		what, from = fmt.Sprintf("remap range %d to backup %d, once that is verified", served, backup), filled.Contents
		break
	}
	for _, backup := range otpmap.Backups {
		was := *otpmap.Remap(from.bank(bank), backup)
		p.useIf(was != c.OTP.Erased && was != *otpmap.Remap(to.bank(bank), backup), chip.AssumeLateRemap)
	}
	return p.addImageStep(what, from, to, func(s *session) { j.program(s, bank, data(to)) })
}

func (j jadard) addChecksumStep(p *Plan, bank int, afterBurn bool) {
	c := p.Target.Chip
	st := step{
		what: fmt.Sprintf("store the checksums of bank %d", bank),
		burn: func(s *session) { j.storeChecksums(s, bank, p.want.bank(bank)) },
		lacks: func(held *Contents) string {
			if held.checksumsDue(bank) {
				return fmt.Sprintf("the checksums of bank %d are not stored", bank)
			}
			return ""
		},
		confirm: func(s *session, held *Contents) {
			if stored, _ := codec.StoredChecksums(c, held.Image, bank); stored != held.Checksums[bank].Sums {
				s.fail(faultf(CauseMismatch, "the checksums of bank %d were stored as % X, not % X", bank, stored, held.Checksums[bank].Sums))
			}
		},
	}
	if _, stored := codec.StoredChecksums(c, p.Before.Image, bank); stored && afterBurn {
		st.what += " again, if the stored ones can take the new bits"
	}
	if afterBurn || st.lacks(p.Before) != "" {
		p.steps = append(p.steps, st)
		p.use(chip.AssumeChecksumStore)
	}
}

func (jadard) useFormat(p *Plan, project *lut.Project) {
	p.use(chip.AssumeFillerBits)
	if p.Target.repair == nil {
		p.useIf(len(project.Ranges) < project.Chip.OTP.Layout.Ranges, chip.AssumeEndMark)
		p.useIf(project.Ranges[0].UpTo < 0, chip.AssumeSignedBoundaries)
		p.useIf(project.Settings["power_saving"] != 0, chip.AssumePowerSaving)
	}
}

// checksumsDue reports whether storing the checksums would make them all right.
// Stored sums are OTP too. Once one cannot become the computed sum, as after most
// repairs, storing would only leave a third value that means nothing.
func (c *Contents) checksumsDue(bank int) bool {
	if bank >= len(c.Checksums) || !otpmap.Used(c.Chip, c.Image, bank) {
		return false
	}
	stored, _ := codec.StoredChecksums(c.Chip, c.Image, bank)
	computed := c.Checksums[bank].Sums
	return stored != computed && allBurnable(c.Chip, stored[:], computed[:])
}

// ChecksumNotes tells, in words, what a JD79686 makes of its own blocks. It is empty
// when all is well, and on other chips.
func (c *Contents) ChecksumNotes() (notes []string) {
	for bank, sums := range c.Checksums {
		if !otpmap.Used(c.Chip, c.Image, bank) {
			continue
		}
		if _, stored := codec.StoredChecksums(c.Chip, c.Image, bank); !stored {
			notes = append(notes, fmt.Sprintf("bank %d has no stored checksums: otpflash program stores them", bank))
			continue
		}
		for _, block := range sums.Faulty {
			notes = append(notes, fmt.Sprintf("bank %d, block %d fails its checksum: %s", bank, block, explainFlag(c.Chip, c.bank(bank), block)))
		}
	}
	return notes
}

func explainFlag(c *chip.Chip, bank []byte, block int) string {
	for _, backup := range otpmap.Backups {
		switch served, assigned := otpmap.Serves(bank, backup); {
		case assigned && block == otpmap.SpareNumber(c, backup):
			return fmt.Sprintf("it serves range %d since a repair, and a sum stored before that cannot be replaced, so only otpflash verify can vouch for it", served)
		case assigned && block == served:
			return fmt.Sprintf("it is out of use, as backup %d serves its range", backup)
		}
	}
	return "it has changed since its sum was stored; otpflash repair can move a range to a spare"
}

// observations is what a burn left behind that its user should know of.
func (p *Plan) observations(after *Contents) []string {
	notes := after.ChecksumNotes()
	for _, address := range p.want.loose {
		if was, is := p.Before.Image[address], after.Image[address]; was != is && was != after.Chip.OTP.Erased {
			notes = append(notes, fmt.Sprintf("the chip changed bank 0's selector at 0x%03X from 0x%02X to 0x%02X", address, was, is))
		}
	}
	return notes
}
