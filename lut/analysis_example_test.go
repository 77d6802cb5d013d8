package lut_test

import (
	"fmt"
	"log"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

func ExampleProject_Derive() {
	panel, err := chip.PanelByID("gdew0154t8")
	if err != nil {
		log.Fatal(err)
	}
	tuned, err := lut.Starter(panel, nil, lut.Full)
	if err != nil {
		log.Fatal(err)
	}
	p, _, err := tuned.Derive(lut.DeriveOptions{UpTo: []chip.Temperature{10 * chip.Degree, 30 * chip.Degree}})
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range p.Ranges {
		duration, _ := r.Duration(p.Chip)
		fmt.Printf("%s: %v, %v\n", r.Bounds(), duration, r.Balance(p.Chip))
	}
	fmt.Println(len(p.Check()), "findings")
	// Output:
	// t ≤ 10 °C: 4.88s, balanced per transition
	// 10 < t ≤ 30 °C: 2.88s, balanced per transition
	// t > 30 °C: 2.32s, balanced per transition
	// 0 findings
}
