// The seed fixes Leiden's answer only on one thread.
CALL gds.leiden.stream($graph, {
  relationshipWeightProperty: 'weight', randomSeed: $seed, concurrency: 1, logProgress: false
})
YIELD nodeId, communityId
RETURN collect(nodeId) AS nodes, collect(communityId) AS labels
