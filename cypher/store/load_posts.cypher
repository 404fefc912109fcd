// Create a batch of posts. A time is seconds since 1970, with its nanoseconds at the row's end.
MATCH (r:Run {emograph: $key, writer: $writer})
CALL (r) {
  UNWIND $rows AS row
  CREATE (p:Post {
    id: row[0], emograph: $key, run: $name, name: row[1],
    created: datetime.fromepoch(row[2], row[7]),
    expires: CASE WHEN row[3] IS NOT NULL THEN r.start + duration({minutes: row[3]}) END,
    actions: row[4], comments: row[5], charge: row[6]
  })
  RETURN collect(id(p)) AS done
}
RETURN done
