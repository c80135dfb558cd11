import { type Caller, callersOf } from "../analysis/callers.js";
import { runtimeOf, usesDefaultRuntime } from "../analysis/references.js";
import type { Definitions } from "../model/definitions.js";
import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import type { Observation, Rule } from "./engine/rule.js";
import { withoutRepeats } from "./wording/definition-phrases.js";

const RETIRED = "has the compute type `ComputeOptimized`, which Microsoft retired on 31 August 2024.";
const PRICE = "It has more memory for each core, and costs more for each core-hour.";

export const computeOptimizedCluster: Rule = {
  id: "compute-optimized-cluster",
  summary: "The retired Compute Optimized cluster type",
  phase: "startup",
  url: guideUrl("retirement"),
  needs: ["definition"],
  checkFlow: ({ flow, definitions, run }) =>
    withoutRepeats(callersOf(definitions, flow, run).flatMap((caller) => observe(definitions, caller))),
};

function observe(definitions: Definitions, { pipeline, activity }: Caller): Observation[] {
  // The activity's own size counts only on the default runtime.
  const ownType = usesDefaultRuntime(activity) ? activity.execution?.computeType : null;
  const runtime = ownType ? null : runtimeOf(definitions, activity);
  if ((ownType ?? runtime?.computeType)?.toLowerCase() !== "computeoptimized") return [];
  const name = quote(runtime?.name ?? activity.name);
  return [
    {
      severity: "high",
      title: `Move ${name} off Compute Optimized`,
      stream: null,
      location: (runtime ?? activity).location,
      evidence: runtime
        ? `The runtime ${name} ${RETIRED}`
        : `The activity ${name} in ${quote(pipeline.name)} ${RETIRED}`,
      fix: runtime
        ? `In Manage > Integration runtimes > ${name} > Data flow runtime, choose General purpose (\`"computeType": "General"\`). ${PRICE}`
        : `On ${name}, set Settings > Compute type to General purpose (\`"computeType": "General"\`). ${PRICE}`,
    },
  ];
}
