package web

import "time"

// Impatient drops a client that stalls for so long.
func Impatient(stall time.Duration) Config { return Config{stall: stall} }
