// Louvain takes no seed. On one thread it gives the same answer every time.
CALL gds.louvain.stream($graph, {
  relationshipWeightProperty: 'weight', concurrency: 1, logProgress: false
})
YIELD nodeId, communityId
RETURN collect(nodeId) AS nodes, collect(communityId) AS labels
