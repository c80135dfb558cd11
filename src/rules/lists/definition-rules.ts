import { computeOptimizedCluster } from "../compute-optimized-cluster.js";
import { crossJoin } from "../cross-join.js";
import type { Rule } from "../engine/rule.js";
import { flowInForeach } from "../flow-in-foreach.js";
import { lockingIsolationLevel } from "../locking-isolation-level.js";
import { needlessRepartition } from "../needless-repartition.js";
import { needlessSort } from "../needless-sort.js";
import { overpartitionedSqlSource } from "../overpartitioned-sql-source.js";
import { oversizedFlow } from "../oversized-flow.js";
import { parallelFlowsWithTtl } from "../parallel-flows-with-ttl.js";
import { repartitionedFileSource } from "../repartitioned-file-source.js";
import { riskyBroadcast } from "../risky-broadcast.js";
import { sequentialFlowsWithoutTtl } from "../sequential-flows-without-ttl.js";
import { singleFileSink } from "../single-file-sink.js";
import { singlePartition } from "../single-partition.js";
import { smallBatchSize } from "../small-batch-size.js";
import { trivialFlow } from "../trivial-flow.js";
import { unpartitionedWindow } from "../unpartitioned-window.js";
import { unstagedSynapseSink } from "../unstaged-synapse-sink.js";
import { unstagedSynapseSource } from "../unstaged-synapse-source.js";

export const DEFINITION_RULES: Rule[] = [
  sequentialFlowsWithoutTtl,
  parallelFlowsWithTtl,
  flowInForeach,
  computeOptimizedCluster,
  trivialFlow,
  overpartitionedSqlSource,
  lockingIsolationLevel,
  unstagedSynapseSource,
  repartitionedFileSource,
  singlePartition,
  needlessRepartition,
  riskyBroadcast,
  crossJoin,
  needlessSort,
  unpartitionedWindow,
  oversizedFlow,
  singleFileSink,
  unstagedSynapseSink,
  smallBatchSize,
];
