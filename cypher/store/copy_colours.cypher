// Give a batch of the copy's users and posts their community.
MATCH (r:Run {emograph: $key, writer: $writer})
CALL () {
  UNWIND $rows AS row
  MATCH (n) WHERE elementId(n) = row[0]
  SET n.community = row[1]
}
RETURN r.step AS step
