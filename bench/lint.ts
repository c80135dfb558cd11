import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { lintFiles } from "../src/features/lint/lint-files.js";
import { type Measurement, medianMs } from "./measure.js";
import { syntheticFactory } from "./synthetic-factory.js";

const USUAL_FLOWS = 200;
const BESIDE_PARSING = 10;
const AT_TEN_TIMES = 12;

export async function measure(): Promise<Measurement[]> {
  const root = mkdtempSync(join(tmpdir(), "dataflow-bench-"));
  try {
    const usual = writeFactory(join(root, "usual"), USUAL_FLOWS);
    const large = writeFactory(join(root, "large"), 10 * USUAL_FLOWS);
    const corpus = process.env.DATAFLOW_TEST_DATA && join(process.env.DATAFLOW_TEST_DATA, "factories");
    const growth = {
      work: `Lint of ${(10 * USUAL_FLOWS).toLocaleString("en")} synthetic flows`,
      beside: `${USUAL_FLOWS} flows`,
      target: AT_TEN_TIMES,
    };
    return [
      await besideParsing(`${USUAL_FLOWS} synthetic flows`, usual),
      ...(corpus && existsSync(corpus) ? [await besideParsing("the public factories", corpus)] : []),
      {
        ...growth,
        unit: "ms",
        value: await medianMs(() => lintFiles([large]), 5),
        baseline: await medianMs(() => lintFiles([usual])),
      },
      { ...growth, unit: "MB", value: heldMegabytes(large), baseline: heldMegabytes(usual) },
    ];
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

async function besideParsing(what: string, folder: string): Promise<Measurement> {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".json"));
  return {
    work: `Lint of ${what}`,
    beside: "Reading and `JSON.parse` of the same files",
    unit: "ms",
    value: await medianMs(() => lintFiles([folder]), 15),
    baseline: await medianMs(() => files.map((file) => JSON.parse(readFileSync(join(folder, file), "utf8"))), 15),
    target: BESIDE_PARSING,
  };
}

function writeFactory(folder: string, flowCount: number): string {
  for (const { kind, json } of syntheticFactory(flowCount)) {
    mkdirSync(join(folder, kind), { recursive: true });
    writeFileSync(join(folder, kind, `${json.name}.json`), JSON.stringify(json, null, "\t"));
  }
  return folder;
}

/** In a process of its own, where garbage can be collected on demand. */
function heldMegabytes(folder: string): number {
  const script = fileURLToPath(new URL("lint-memory.ts", import.meta.url));
  return Number(
    execFileSync(process.execPath, ["--expose-gc", "--import", "tsx", script, folder], { encoding: "utf8" }),
  );
}
