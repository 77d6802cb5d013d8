package otpflash

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/firmware"
	"github.com/lutstudio/lutstudio/internal/atomicfile"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/rig/bridge"
	"github.com/lutstudio/lutstudio/internal/words"
)

type boardsJSON struct {
	Boards []boardJSON `json:"boards"`
	Ports  []string    `json:"ports"`
}

type boardJSON struct {
	ID             string                `json:"id"`
	Name           string                `json:"name"`
	Pins           map[string]bridge.Pin `json:"pins"`
	ResetMS        int                   `json:"reset_ms"`
	PowerActiveLow bool                  `json:"power_active_low"`
}

func boardsCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "boards",
		Short: "List the boards that --board knows, and this computer's serial ports",
		Long: "List the presets for --device serial:PORT --board ID, with their GPIO numbers, and the USB serial ports.\n" +
			"A preset names no chip and has no VPP pin. For other wiring, write a fixture file.",
		Example: "  otpflash boards",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ports, err := bridge.Ports()
			if err != nil {
				cli.Notes(cmd, []string{"the serial ports cannot be listed: " + err.Error()})
			}
			if asJSON {
				return cli.PrintJSON(cmd, boardsAsJSON(ports))
			}
			return printBoards(cmd, ports)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the result as JSON")
	return cmd
}

func boardsAsJSON(ports []string) boardsJSON {
	list := boardsJSON{Ports: append([]string{}, ports...)}
	for _, b := range bridge.Boards() {
		pins := map[string]bridge.Pin{"cs": b.CS, "dc": b.DC, "rst": b.RST, "busy": b.Busy, "sck": b.SCK, "sda": b.SDA}
		if b.Power != bridge.NoPin {
			pins["power"] = b.Power
		}
		list.Boards = append(list.Boards, boardJSON{b.ID, b.Name, pins, b.ResetMS, b.PowerActiveLow})
	}
	return list
}

func printBoards(cmd *cobra.Command, ports []string) error {
	table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "ID\tBoard\tCS\tDC\tRST\tBUSY\tSCK\tSDA\tPower\tReset")
	for _, b := range bridge.Boards() {
		power := fmt.Sprint(b.Power)
		if b.Power == bridge.NoPin {
			power = "-"
		} else if b.PowerActiveLow {
			power += ", low"
		}
		fmt.Fprintf(table, "%s\t%s\t%d\t%d\t%d\t%d\t%d\t%d\t%s\t%d ms\n", b.ID, b.Name, b.CS, b.DC, b.RST, b.Busy, b.SCK, b.SDA, power, b.ResetMS)
	}
	if len(ports) == 0 {
		ports = []string{"none; plug a board in, with a cable that carries data"}
	}
	fmt.Fprintf(table, "\nPorts: %s\n", words.Printable(strings.Join(ports, ", ")))
	return table.Flush()
}

func sketchCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "sketch FOLDER",
		Short: "Write the Arduino sketch that makes a board a bridge to its panel",
		Long: "Write the sketch for --device serial:PORT into FOLDER, to upload with the Arduino IDE. It serves every\n" +
			"board and panel as it is. A board with MicroPython or CircuitPython needs none.",
		Example: "  otpflash sketch lutbridge",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path, err := writeSketch(args[0])
			if err == nil {
				fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s. Open it in the Arduino IDE, choose your board, and upload it.\n"+
					"Then run: otpflash doctor --device serial:PORT --board ID --panel ID\n", words.Printable(path))
			}
			return err
		},
	}
}

// sketchName is the Arduino sketch specification's rule.
var sketchName = regexp.MustCompile(`^\w[\w.-]{0,62}$`)

// writeSketch names the file after its folder, as the IDE wants it.
func writeSketch(folder string) (string, error) {
	absolute, err := filepath.Abs(folder)
	if err != nil {
		return "", err
	}
	name := filepath.Base(absolute)
	if !sketchName.MatchString(name) {
		return "", fmt.Errorf("the Arduino IDE takes no sketch called %q: name the folder with letters, digits, - and _", name)
	}
	path := filepath.Join(folder, name+".ino")
	signature, _, _ := strings.Cut(firmware.Sketch, ".")
	if old, err := os.ReadFile(path); err == nil && !strings.HasPrefix(string(old), signature) {
		return "", fmt.Errorf("%s is another sketch: give a new folder", path)
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return "", err
	}
	return path, atomicfile.WriteBytes(path, []byte(firmware.Sketch))
}
