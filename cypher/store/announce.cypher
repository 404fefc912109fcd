// Mark this open transaction as a writer's claim on a run.
CALL tx.setMetaData({emograph: $name, writer: $writer, process: $process})
