import { guideUrl } from "../../model/guide.js";
import type { KnownFailure } from "./known-failure.js";

export const RETRY =
  "Run it again, and set `Retry` in the activity's General tab if a second load cannot duplicate rows.";

/** The service refused the run, or could not give it a cluster. */
export const SERVICE_FAILURES: readonly KnownFailure[] = [
  {
    kind: "runtime-concurrency",
    category: "concurrency-limit",
    code: /^4502$/,
    text: /concurrent (?:Mapping)? ?Data ?flow executions.{0,120}Integration Runtime/i,
    example: { code: "4502", message: "The runtime is throttled." },
    meaning: "Too many data flows were running at once on one integration runtime, which allows 50 by default.",
    remedy:
      "Spread the flows over several integration runtimes, stagger their triggers, or lower `Batch count` on the ForEach that starts them.",
    url: guideUrl("troubleshooting", "error-code-4502"),
  },
  {
    kind: "subscription-concurrency",
    category: "concurrency-limit",
    code: /^4503$/,
    text: /concurrent (?:Mapping)? ?Data ?flow executions/i,
    example: { code: "4503", message: "The subscription is throttled." },
    meaning: "Too many data flows were running at once in the subscription.",
    remedy: "Wait for others to finish and run it again. Stagger the triggers so that fewer flows start together.",
    url: guideUrl("troubleshooting", "error-code-4503"),
  },
  {
    kind: "cluster-concurrency",
    category: "concurrency-limit",
    code: /^4506$/,
    text: /exceeds? (?:the )?(?:maximum )?concurrent count/i,
    example: { code: "4506", message: "No more clusters can be requested." },
    meaning: "The request for a cluster went past the limit of 200 at once.",
    remedy: "Wait for others to finish and run it again. Stagger the triggers so that fewer flows start together.",
    url: guideUrl("troubleshooting", "error-code-4506"),
  },
  {
    kind: "unsupported-compute",
    category: "configuration",
    code: /^4507$/,
    text: /unsupported compute type|unsupported core count/i,
    example: { code: "4507", message: "The cluster size is not offered." },
    meaning: "The compute type or core count is not one that Azure offers.",
    remedy: "Set the compute type to `General` and the core count to 8, 16, 32, 48, 80, 144 or 272.",
    url: guideUrl("troubleshooting", "error-code-4507"),
  },
  {
    kind: "cluster-not-found",
    category: "service",
    code: /^4508$/,
    text: /spark cluster (?:was )?not found/i,
    example: { code: "4508", message: "The cluster is gone." },
    meaning: "The Spark cluster was gone when the run needed it.",
    remedy: "Turn the debug session off and on again. For a triggered run, run it again.",
    url: guideUrl("troubleshooting", "error-code-4508"),
  },
  {
    kind: "allocation-failed",
    category: "service",
    code: /^4509$/,
    text: /(?:failure while|failed to) allocat\w{1,3} compute/i,
    example: { code: "4509", message: "No cluster was available." },
    meaning: "Azure could not allocate a cluster, which usually passes.",
    remedy: `Wait a few minutes. ${RETRY}`,
    url: guideUrl("troubleshooting", "error-code-4509"),
  },
  {
    kind: "debug-cluster-worn-out",
    category: "service",
    code: /^4510$/,
    example: { code: "4510", message: "The debug cluster failed." },
    meaning: "The debug cluster ran short of resources after many runs.",
    remedy: "Turn the debug session off and on again, or debug with `Use activity runtime`.",
    url: guideUrl("troubleshooting", "error-code-4510"),
  },
  {
    kind: "service-deadlock",
    category: "service",
    code: /^4511$/,
    example: { code: "4511", message: "The service hit a passing fault." },
    meaning: "The service hit a passing deadlock of its own.",
    remedy: `Wait a few minutes. ${RETRY}`,
    url: guideUrl("troubleshooting", "error-code-4511"),
  },
];
