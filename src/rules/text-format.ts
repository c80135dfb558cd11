import { totalOf } from "../analysis/run/spans.js";
import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import { whyNoStores } from "./engine/gaps.js";
import type { Observation, Rule } from "./engine/rule.js";
import { type Endpoint, sinksOf, sourcesOf } from "./run-facts/endpoints.js";
import { readingTook, writingTook } from "./run-facts/phrases.js";
import { isSlow } from "./run-facts/weight.js";

const TEXT_FORMATS = new Map([
  ["delimited", "CSV"],
  ["delimitedtext", "CSV"],
  ["csv", "CSV"],
  ["json", "JSON"],
  ["xml", "XML"],
  ["excel", "Excel"],
]);

export const textFormat: Rule = {
  id: "text-format",
  summary: "A slow CSV, JSON, XML or Excel source or sink",
  phase: "read",
  url: guideUrl("sources", "parquet-vs-delimited-text"),
  needs: ["run"],
  checkRun(context) {
    const { run, analysis } = context;
    const gap = whyNoStores(run, analysis);
    if (gap) return { notChecked: gap };

    // Finding files and renaming them take as long in any format.
    const unaffected = new Set<object>([...analysis.listings, ...analysis.sinks.map((sink) => sink.postProcessing)]);
    function slowText(endpoints: readonly Endpoint[]) {
      return endpoints.flatMap((endpoint) => {
        const format = TEXT_FORMATS.get(endpoint.format ?? "");
        const spans = endpoint.spans.filter((span) => !unaffected.has(span));
        const ms = totalOf(spans);
        return format && (endpoint.store ?? "file") === "file" && isSlow(ms, analysis)
          ? [{ ...endpoint, format, spans, ms }]
          : [];
      });
    }

    const reads = slowText(sourcesOf(context)).map(
      (source): Observation => ({
        severity: "medium",
        title: `Read ${quote(source.name)} as Parquet instead of ${source.format}`,
        stream: source.name,
        evidence: `${readingTook(source, analysis)} As ${source.format}, every column of every row has to be parsed.`,
        fix: `Have the files delivered as Parquet, and point Source settings on ${quote(source.name)} at a Parquet dataset. Converting them yourself with a Copy activity pays only if they are read more than once.`,
        spans: source.spans,
      }),
    );
    const writes = slowText(sinksOf(context)).map(
      (sink): Observation => ({
        severity: "medium",
        phase: "write",
        title: `Write ${quote(sink.name)} as Parquet instead of ${sink.format}`,
        stream: sink.name,
        evidence: `${writingTook(sink, analysis)} It writes ${sink.format}, which is far larger than Parquet.`,
        fix: `On the Sink tab of ${quote(sink.name)}, pick a Parquet dataset. Whatever reads these files has to accept Parquet, and its column names cannot hold spaces.`,
        url: guideUrl("sinks", "file-based-sinks"),
        spans: sink.spans,
      }),
    );
    return [...reads, ...writes];
  },
};
