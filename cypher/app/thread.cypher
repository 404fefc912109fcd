// One thread, and its latest actions. Those whose author is unknown have no user.
MATCH (r:Run {name: $run})
MATCH (p:Post {emograph: r.emograph, id: $id})
CALL (p) {
  MATCH (p)<-[w:WROTE]-(u) RETURN properties(w) AS w, u
  UNION ALL
  MATCH (p)<-[:WRITTEN_ON]-(w) RETURN properties(w) AS w, null AS u
}
WITH p, w, u ORDER BY w.at DESC, w.id DESC
RETURN p.name AS name, coalesce(p.title, p.keywords) AS title,
       p.link AS link, p.community AS community,
       count(w) AS actions, count(DISTINCT u) AS partners, avg(w.valence) AS valence,
       collect(w {.step, .kind, .valence, .hidden, .simulated, at: w.at.epochSeconds,
                  id: u.id, name: u.name})[..$limit] AS history
