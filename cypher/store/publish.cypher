// Give a staged run its name and, in the same transaction, take it from the run that had it.
MATCH (r:Run {emograph: $key})
SET r.step = r.step  // locks the node before it is read
WITH r
// Or an earlier attempt was committed, and its reply lost.
WHERE r.writer = $writer OR (r.writer IS NULL AND r.name = $name AND r.status = $status)
CALL (r) {
  MATCH (old:Run {name: $name})
  WHERE old.emograph <> r.emograph
  SET old.pending = old.name, old.status = 'deleting'
  REMOVE old.name, old.writer
}
CALL () {
  MATCH (receipt:EmographReceipt {emograph: $key})
  DELETE receipt
}
SET r.name = $name, r.status = $status, r.writer = CASE $status WHEN 'running' THEN $writer END
REMOVE r.pending
RETURN r.step AS step
