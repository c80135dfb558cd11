import { SCHEMA_VERSION } from "../../templates/json.js";
import { readRunFiles } from "../files/read-runs.js";
import { anonymizeRuns } from "../parse/anonymize/anonymize-runs.js";
import { printJson } from "./output.js";

export async function runAnonymize(files: readonly string[]): Promise<number> {
  printJson({ schemaVersion: SCHEMA_VERSION, value: anonymizeRuns(await readRunFiles(files)) });
  return 0;
}
