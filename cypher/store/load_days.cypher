// Create a batch of daily summaries.
// graph/loading.py fills in the properties.
CYPHER replan=skip
UNWIND $batch.rows AS row
CREATE (:DaySummary {emograph: $key, run: $name, PROPERTIES})
RETURN count(*) AS done
