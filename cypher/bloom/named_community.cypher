// Search phrase: Communities named $name
MATCH (r:Run {name: $run})
MATCH (c:Community {emograph: r.emograph})
WHERE toLower(coalesce(c.name, toString(c.id))) CONTAINS toLower($name)
WITH r, c ORDER BY c.size DESC LIMIT 5
MATCH path = (c)<-[:MEMBER_OF]-(member {emograph: r.emograph})
RETURN path ORDER BY member.actions DESC LIMIT 200
