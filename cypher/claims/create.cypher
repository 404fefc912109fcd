// Claim a run's name. The server's clock dates the claim, since the writers' clocks may differ.
MERGE (c:EmographClaim {emograph: $writer})
SET c += $owner, c.renewed = timestamp()
