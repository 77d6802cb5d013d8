package lut

// DefaultSwing is the volt-seconds taken to move a pixel from white to black.
const DefaultSwing = 4.0
