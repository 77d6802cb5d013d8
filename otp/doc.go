// Package otp reads, tries and burns the one-time-programmable memory of e-paper
// controllers.
//
// A burn has three parts. A Target is what the OTP should hold. Device.Plan reads
// the panel and says what burning the target would do, or why it is refused.
// Device.Burn carries out that plan and reads every byte back. Each failure is an
// *Error, which says whether the OTP is unchanged.
//
// The sequences follow the flow charts of UC8151c, UC8151d and UC8176c (ROTP), the
// JD79686A User Guide (4.1, 3.1.35) and, for the Solomon chips, SSD1619A (9.2, 9.3).
// They have run on a simulator only, never on silicon: see chip.Assumption.
package otp
