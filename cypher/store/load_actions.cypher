// Create a batch of actions, and each link with its first action.
// A time is seconds since 1970, with its nanoseconds at the row's end.
MATCH (r:Run {emograph: $key, writer: $writer})
CALL (r) {
  UNWIND $rows AS row
  MATCH (u) WHERE id(u) = row[0]
  MATCH (p) WHERE id(p) = row[1]
  WITH row, u, p, datetime.fromepoch(row[4], row[12]) AS at
  CREATE (u)-[:WROTE {
    run: $name, id: row[2], step: row[3], at: at, kind: row[5],
    arousal: row[6], valence: row[7], hidden: row[8]
  }]->(p)
  FOREACH (weight IN row[9] |
    CREATE (u)-[:COMMENTED {
      weight: weight, charge: row[10], first: at,
      last: CASE weight WHEN 1 THEN at ELSE datetime.fromepoch(row[11], row[13]) END
    }]->(p)
  )
  RETURN count(*) AS done
}
RETURN done
