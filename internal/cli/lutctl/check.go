package lutctl

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/lut"
)

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check FILE",
		Short: "Find what would harm a panel or spoil its picture",
		Long: `Check DC balance, tables, rails, temperatures and default settings.
The exit code is 1 if there is an error; warnings and notes leave it at 0.`,
		Example: `  lutctl check panel.toml
  lutctl check dump.bin --panel gdew042z15 --json`,
		Args: cobra.ExactArgs(1),
	}
	flags := cli.AddFileFlags(cmd).WithBase().WithRange("leave out the findings of all ranges but `N`, counted from 0")
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		file, indices, err := loadRanges(flags, args[0])
		if err != nil {
			return err
		}
		p := file.Project
		findings := slices.DeleteFunc(p.Check(), func(f lut.Finding) bool {
			return f.Place.Range != lut.None && !slices.Contains(indices, f.Place.Range)
		})
		if *asJSON {
			err = cli.PrintJSON(cmd, checkJSON(p, indices, findings))
		} else {
			err = checkPage(p, indices, findings).print(cmd.OutOrStdout())
		}
		if err == nil && len(findings.Of(lut.Error)) > 0 {
			return &cli.ExitError{Code: cli.ExitBadInput}
		}
		return err
	}
	return cmd
}

func checkPage(p *lut.Project, indices []int, findings lut.Findings) *textPage {
	page := &textPage{}
	rangeSummary(page, p, indices)
	page.line("")
	for _, severity := range []lut.Severity{lut.Error, lut.Warning, lut.Note} {
		for _, finding := range findings.Of(severity) {
			page.line(finding.String())
		}
	}
	if len(findings) == 0 {
		page.line("No findings.")
		return page
	}
	page.line("")
	page.line(fmt.Sprintf("Errors: %d. Warnings: %d. Notes: %d.", len(findings.Of(lut.Error)), len(findings.Of(lut.Warning)), len(findings.Of(lut.Note))))
	if slices.ContainsFunc(findings, func(f lut.Finding) bool { return f.NeedsAccept }) {
		page.line(fmt.Sprintf("This drift stops a burn. Cancel it with lutctl balance, or give otpflash --accept %s.", lut.RuleDrift))
	}
	return page
}

type checkReport struct {
	Findings lut.Findings   `json:"findings"`
	Ranges   []checkedRange `json:"ranges"`
}

type checkedRange struct {
	Range   int                         `json:"range"`
	Verdict lut.Verdict                 `json:"balance"`
	Nets    map[chip.TableName]*float64 `json:"net_vs"` // null where it is unknown
}

func checkJSON(p *lut.Project, indices []int, findings lut.Findings) checkReport {
	report := checkReport{Findings: append(lut.Findings{}, findings...)}
	for _, i := range indices {
		balance := p.Ranges[i].Balance(p.Chip)
		entry := checkedRange{i, balance.Verdict, map[chip.TableName]*float64{}}
		for _, table := range balance.Tables {
			entry.Nets[table.Table] = orNull(table.Net.Float(), table.Known)
		}
		report.Ranges = append(report.Ranges, entry)
	}
	return report
}
