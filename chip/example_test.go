package chip_test

import (
	"fmt"

	"github.com/lutstudio/lutstudio/chip"
)

// The same code is another voltage on another chip.
func ExampleScale_Value() {
	for _, id := range []string{"uc8151c", "uc8151d"} {
		c, _ := chip.ByID(id)
		fmt.Println(c, c.VSH.Value(0x2B))
	}
	// Output:
	// uc8151c 11 V
	// uc8151d 15 V
}

func ExampleScale_Parse() {
	c, _ := chip.ByID("uc8176")
	_, err := c.VSH.Parse("10.1")
	fmt.Println(err)
	// Output: the chip cannot hold 10.1 V: the nearest are 10 V and 10.2 V
}
