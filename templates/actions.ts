import type { RunRef } from "../src/model/run.js";
import { encodeRunRef } from "../src/model/run-ref.js";
import type { Button } from "./document.js";

/** The buttons of a diagnosis. Each carries an encoded `RunRef`. */
export const RUN_ACTIONS = {
  diagnose: "diagnose",
  details: "details",
  share: "share",
  compare: "compare",
  scaleUp: "scale-up",
} as const;

export function runButton(label: string, action: keyof typeof RUN_ACTIONS, ref: RunRef): Button {
  return { label, action: RUN_ACTIONS[action], value: encodeRunRef(ref) };
}
