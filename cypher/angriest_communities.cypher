// The communities whose actions have the lowest mean valence, over all slices.
WITH 'demo' AS run,     // the run's name
     null AS analysis,  // its name; null is the latest whole-run one
     5 AS min_size      // leave out communities with fewer members
MATCH (r:Run {name: run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph})
WHERE a.name = coalesce(analysis, a.name)
WITH * ORDER BY a.whole DESC, a.created DESC LIMIT 1
MATCH (a)-[:FOUND]->(c:Community)
WHERE c.size >= min_size AND c.valence IS NOT NULL
RETURN c.slice AS slice, c.id AS community, c.size AS size, c.actions AS actions,
       c.valence AS valence, c.arousal AS arousal, c.charge AS charge,
       c.name AS community_name, c.end > r.origin AS is_forecast
ORDER BY valence, slice, community
LIMIT 20
