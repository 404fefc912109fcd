// Show that a writer is still at work.
MATCH (c:EmographClaim {emograph: $writer})
SET c.renewed = timestamp()
