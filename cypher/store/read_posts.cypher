// A page of posts as columns. `open` is the seconds from the run's start until a post closes, or 0.
MATCH (r:Run {emograph: $key})
MATCH (p:Post {emograph: $key})
WHERE $first <= p.id < $end
RETURN collect(p.id) AS id, collect(p.name) AS name,
       collect(coalesce((p.expires.epochMillis - r.start.epochMillis) / 1000, 0)) AS open,
       collect(CASE WHEN 'title' IN $optional THEN coalesce(p.title, '') END) AS title,
       collect(CASE WHEN 'link' IN $optional THEN coalesce(p.link, '') END) AS link,
       collect(CASE WHEN 'keywords' IN $optional THEN coalesce(p.keywords, '') END) AS keywords,
       collect(CASE WHEN 'chance' IN $optional THEN coalesce(p.chance, NaN) END) AS chance,
       collect(CASE WHEN 'expected' IN $optional THEN coalesce(p.expected, NaN) END) AS expected
