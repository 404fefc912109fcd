// Create a batch of actions, and each link with its first action.
MATCH (r:Run {emograph: $key, writer: $writer})
CALL (r) {
  UNWIND $rows AS row
  MATCH (u) WHERE elementId(u) = row[0]
  MATCH (p) WHERE elementId(p) = row[1]
  WITH row, u, p, datetime.fromepoch(row[4] / 1000000, row[4] % 1000000 * 1000) AS at
  CREATE (u)-[:WROTE {
    run: $name, id: row[2], step: row[3], at: at, kind: row[5],
    arousal: row[6], valence: row[7], hidden: row[8]
  }]->(p)
  FOREACH (weight IN row[9] |
    CREATE (u)-[:COMMENTED {
      weight: weight, charge: row[10], first: at,
      last: datetime.fromepoch(row[11] / 1000000, row[11] % 1000000 * 1000)
    }]->(p)
  )
  RETURN count(*) AS done
}
RETURN done
