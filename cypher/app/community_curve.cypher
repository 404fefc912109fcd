// The actions of a whole-run community's users and their mean valence, period by period.
MATCH (r:Run {name: $run})-[:HAS_ANALYSIS]->(a:Analysis {emograph: r.emograph, name: $analysis})
MATCH (a)-[:FOUND]->(c:Community {id: $community})<-[:MEMBER_OF]-(member)
WITH c, member WHERE member:User OR c.users = 0
MATCH (member)-[w:WROTE]-()
RETURN w.step / $width AS period, count(*) AS actions, avg(w.valence) AS valence
ORDER BY period
