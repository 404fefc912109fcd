// Create a batch of posts. Times are in microseconds since 1970.
MATCH (r:Run {emograph: $key, writer: $writer})
CALL (r) {
  UNWIND $rows AS row
  CREATE (p:Post {
    id: row[0], emograph: $key, run: $name, name: row[1],
    created: datetime.fromepoch(row[2] / 1000000, row[2] % 1000000 * 1000),
    expires: CASE WHEN row[3] IS NOT NULL THEN r.start + duration({minutes: row[3]}) END,
    actions: row[4], comments: row[5], charge: row[6]
  })
  RETURN collect(elementId(p)) AS done
}
RETURN done
