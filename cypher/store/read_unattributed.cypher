// A page of the rows without an author, as columns.
MATCH (n:Unattributed {emograph: $key})
WHERE $first <= n.id < $end
OPTIONAL MATCH (n)-[:WRITTEN_ON]->(p:Post {emograph: $key})
RETURN collect(n.id) AS id, collect(n.step) AS step,
       collect(n.at.epochMillis * 1000 + n.at.microsecond % 1000) AS at,
       collect(coalesce(p.id, -1)) AS post, collect(n.thread) AS thread,
       collect(n.kind = 'post') AS opens,
       collect(coalesce(n.arousal, NaN)) AS arousal, collect(coalesce(n.valence, NaN)) AS valence
