package cluster

import "time"

// SetClaim changes every wait of this process in proportion.
func SetClaim(claim time.Duration) { pace = claimTime(claim) }
