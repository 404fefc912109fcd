// Actions and their mean valence, in periods of so many days, from a log's daily summaries.
MATCH (r:Run {name: $run})
MATCH (d:DaySummary {emograph: r.emograph})
WHERE d.id >= 0
RETURN d.id / $days AS period, sum(d.actions) AS actions,
       CASE WHEN sum(d.valences) > 0 THEN sum(d.valence_sum) / sum(d.valences) END AS valence
ORDER BY period
