// For each of some posts, the run's users who are linked to it, each with the link's element id.
UNWIND $posts AS post
MATCH (p) WHERE elementId(p) = post
RETURN p.id AS post, COLLECT {
  MATCH (p)<-[link:COMMENTED]-(u) WHERE u.emograph = $key RETURN [u.id, elementId(link)]
} AS links
