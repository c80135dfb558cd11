import { slowListingsOf } from "../analysis/run/listings.js";
import { spansOfStep } from "../analysis/run/spans.js";
import { guideUrl } from "../model/guide.js";
import { SECOND_MS } from "../model/time.js";
import { quote } from "../model/wording.js";
import { whyNoSteps } from "./engine/gaps.js";
import type { Observation, Rule } from "./engine/rule.js";
import { timeAndShare } from "./run-facts/phrases.js";
import { severityOfSaving } from "./run-facts/weight.js";

const SLOW_LISTING_MS = 30 * SECOND_MS;
/** What a real run with one small source spent on it. */
const QUICK_LISTING_MS = 8 * SECOND_MS;

export const slowFileListing: Rule = {
  id: "slow-file-listing",
  summary: "A source that is slow to find its files",
  phase: "read",
  url: guideUrl("sources", "file-based-sources"),
  needs: ["run"],
  checkRun({ run, analysis }) {
    const gap = run.sinks.some((sink) => sink.sources.length > 0) ? null : whyNoSteps(run, analysis);
    if (gap) return { notChecked: gap };
    return slowListingsOf(run)
      .filter(({ ms }) => ms >= SLOW_LISTING_MS)
      .map(({ source: { name }, ms }): Observation => {
        const own = analysis.listings.filter(({ source }) => source === name);
        return {
          severity: severityOfSaving(ms, analysis),
          title: `Give ${quote(name)} fewer files to look through`,
          stream: name,
          evidence: `${quote(name)} spent ${timeAndShare(ms, analysis)} finding its files, before it read a row.`,
          fix: `Under Source options on ${quote(name)}, narrow \`Wildcard paths\` (avoid \`**\`) or use \`List of files\`, and move finished files away or merge small ones. For CSV and JSON, Projection > Schema options > \`Use projected schema\` skips looking into each file, but rules out schema drift.`,
          saving: { ms: ms - QUICK_LISTING_MS, basis: "at best, with listing as quick as for a few files" },
          spans: own.length > 0 ? own : spansOfStep(analysis, name, "read"),
        };
      });
  },
};
