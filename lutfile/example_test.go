package lutfile_test

import (
	"fmt"
	"log"

	"github.com/lutstudio/lutstudio/lutfile"
)

func ExampleDecode() {
	const pasted = `{"chip": "uc8176", "mode": "bw", "registers": {"20": "00 0a 0a 00 00 02", "30": "3c"}}`
	file, err := lutfile.Decode("clipboard", []byte(pasted), lutfile.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	p := file.Project
	fmt.Println(p.Ranges[0].Frames(p.Chip), "frames at", p.Ranges[0].Rate)
	// Output: 40 frames at 50 Hz
}

func ExampleEncode() {
	file, err := lutfile.Load("testdata/small.toml", lutfile.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	image, _, err := lutfile.Encode("panel.bin", file.Project, lutfile.SaveOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d bytes: % X …\n", len(image), image[:4])
	// Output: 4096 bytes: A5 07 0A 7F …
}
