// Put a graph into GDS's memory. $targets[i] lists node i's neighbours of higher number, and
// $weights[i] their weights. One thread keeps the order of the nodes, on which results depend.
UNWIND range(0, size($targets) - 1) AS source
WITH source, $targets[source] AS targets, $weights[source] AS weights
UNWIND range(0, size(targets) - 1) AS place
WITH gds.graph.project(
  $graph, source, targets[place],
  {relationshipProperties: {weight: toFloat(weights[place])}},
  {undirectedRelationshipTypes: ['*'], readConcurrency: 1}
) AS projected
RETURN projected.nodeCount AS nodes
