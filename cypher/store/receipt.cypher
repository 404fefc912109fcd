// Note an attempt at a batch, and return the last attempt that this lane committed.
// The lock makes this wait for an attempt that is still under way. No row: the run is not ours.
MATCH (:Run {emograph: $key, writer: $writer})
MATCH (receipt:EmographReceipt {emograph: $key, lane: $lane})
SET receipt.lane = $lane  // locks the node before it is read
WITH receipt, receipt.attempt AS committed
SET receipt.attempt = $attempt
RETURN committed
