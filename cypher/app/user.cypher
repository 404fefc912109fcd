// One user, and their latest actions.
MATCH (r:Run {name: $run})
MATCH (u:User {emograph: r.emograph, id: $id})
MATCH (u)-[w:WROTE]->(p)
WITH u, w, p ORDER BY w.id DESC
RETURN u.name AS name, u.bot AS bot, u.community AS community,
       count(w) AS actions, count(DISTINCT p) AS partners, avg(w.valence) AS valence,
       collect(w {.step, .kind, .valence, .hidden, .simulated, at: w.at.epochSeconds,
                  id: p.id, name: p.name, title: coalesce(p.title, p.keywords)})[..$limit] AS history
