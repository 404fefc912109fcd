// The Run node goes last, so that an interrupted deletion can be found and finished.
MATCH (r:Run {emograph: $key})
CALL () {
  MATCH (receipt:EmographReceipt {emograph: $key})
  DELETE receipt
}
DETACH DELETE r
