// One row if any action of the run has a valence.
MATCH (r:Run {emograph: $key})
WHERE CASE WHEN r.summarised THEN r.valence IS NOT NULL
      ELSE EXISTS { MATCH (p:Post {emograph: $key}) WHERE p.charge IS NOT NULL } END
RETURN true AS found
