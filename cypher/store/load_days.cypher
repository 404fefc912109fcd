// Create a batch of daily summaries.
CYPHER replan=skip
UNWIND $batch.rows AS row
CREATE (:DaySummary {
  id: row[0], emograph: $key, run: $name, actions: row[1], user_ids: coalesce(row[2], []),
  charge: row[3], valences: row[4], valence_sum: row[5], arousals: row[6], arousal_sum: row[7],
  unattributed: row[8], simulated: coalesce(row[9], 0)
})
RETURN count(*) AS done
