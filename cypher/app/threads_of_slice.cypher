// The busiest threads of a stored slice. Charge is positive less negative actions.
MATCH (r:Run {name: $run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph, name: $analysis})
MATCH (a)-[:FOUND]->(c:Community {slice: $slice})
WITH r.neutral_band AS band, c
MATCH (c)<-[:MEMBER_OF]-(p:Post)
WITH band, c, p
MATCH (p)<-[w:WROTE]-()
WITH *, w.step AS step WHERE $first <= step <= $last
WITH band, c, p, collect(w) AS written
ORDER BY size(written) DESC, p.id LIMIT $threads
WITH *, [w IN written WHERE w.valence IS NOT NULL | w.valence] AS valences
RETURN p.id AS id, p.name AS name, coalesce(p.title, p.keywords) AS title, size(written) AS actions,
       CASE WHEN valences <> [] THEN
         reduce(sum = 0, it IN valences | sum + CASE WHEN abs(it) < band THEN 0 ELSE sign(it) END)
       END AS charge,
       p.community AS community, c.lineage AS lineage
