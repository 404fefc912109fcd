// Everyone who has a link to an active post, once for each link.
UNWIND $active AS post
MATCH (p)<-[:COMMENTED]-(u)
WHERE id(p) = post
RETURN collect(id(u)) AS exposed
