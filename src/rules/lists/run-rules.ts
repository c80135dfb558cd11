import { coldStart } from "../cold-start.js";
import { cosmosSinkLimits } from "../cosmos-sink-limits.js";
import type { Rule } from "../engine/rule.js";
import { errorRowHandling } from "../error-row-handling.js";
import { fileNamingOverhead } from "../file-naming-overhead.js";
import { indexedSqlLoad } from "../indexed-sql-load.js";
import { memoryPressure } from "../memory-pressure.js";
import { missedBroadcast } from "../missed-broadcast.js";
import { missingPushdown } from "../missing-pushdown.js";
import { overpartitionedSqlSink } from "../overpartitioned-sql-sink.js";
import { oversizedCluster } from "../oversized-cluster.js";
import { partitionSkew } from "../partition-skew.js";
import { serialSinks } from "../serial-sinks.js";
import { slowFileListing } from "../slow-file-listing.js";
import { slowSink } from "../slow-sink.js";
import { slowSource } from "../slow-source.js";
import { slowTransformation } from "../slow-transformation.js";
import { stragglerPartition } from "../straggler-partition.js";
import { textFormat } from "../text-format.js";
import { tooFewPartitions } from "../too-few-partitions.js";
import { undersizedCluster } from "../undersized-cluster.js";
import { unpartitionedSqlSource } from "../unpartitioned-sql-source.js";
import { verboseLogging } from "../verbose-logging.js";

export const RUN_RULES: Rule[] = [
  coldStart,
  undersizedCluster,
  oversizedCluster,
  memoryPressure,
  verboseLogging,
  slowSource,
  unpartitionedSqlSource,
  missingPushdown,
  textFormat,
  slowFileListing,
  slowTransformation,
  partitionSkew,
  stragglerPartition,
  tooFewPartitions,
  missedBroadcast,
  slowSink,
  fileNamingOverhead,
  overpartitionedSqlSink,
  indexedSqlLoad,
  errorRowHandling,
  cosmosSinkLimits,
  serialSinks,
];
