package otp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/otp"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func ExampleDevice_Burn() {
	ctx := context.Background()
	target := must(otp.ProjectTarget(must(examples.Load("gdew042z15"))))
	bus := must(fixture.Open("sim", target.Chip, fixture.Options{})) // or any otp.Bus of your own
	device := &otp.Device{Bus: bus, Chip: target.Chip}

	plan := must(device.Plan(ctx, target, otp.Policy{Simulated: true}))
	fmt.Println(plan.Verdict)
	result := must(device.Burn(ctx, plan, func(plan *otp.Plan) error {
		fmt.Println("before:", plan.Before) // the place for plan.SaveBackup
		return nil
	}))
	fmt.Println("after:", result.After)
	// Output:
	// blank
	// before: blank
	// after: version 0x01, 5 ranges
}

func ExampleNewPlan() {
	target := must(otp.ProjectTarget(must(examples.Load("gdew026m01"))))
	plan := must(otp.NewPlan(target, otp.Erased(target.Chip), otp.Policy{Accept: []string{"vpp-pulse"}}))
	fmt.Println(plan.Unaccepted())
	// Output: [erased-value image-transfer otp-layout]
}
