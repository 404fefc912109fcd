// The node of an analysis. It counts as later than the run's others even if the clock was set back.
MATCH (run:Run {emograph: $key})
OPTIONAL MATCH (other:Analysis {emograph: $key})
WITH run, max(other.created) AS latest
CREATE (run)-[:HAS_ANALYSIS]->(analysis:Analysis {emograph: $key, run: run.name})
SET analysis += $properties,
    analysis.created = CASE WHEN latest >= datetime() THEN latest + duration({milliseconds: 1})
                            ELSE datetime() END
RETURN elementId(analysis) AS analysis
