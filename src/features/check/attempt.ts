import type { CheckResult } from "../../model/check.js";
import { UserError } from "../../model/errors.js";

/** Nothing is known to be wrong, but the reader should hear of it. */
export class Caution extends UserError {
  override name = "Caution";
}

/** Runs one probe, which says what it saw or throws a `UserError` that says what to mend. */
export async function attempt(name: string, probe: () => string | Promise<string>): Promise<CheckResult> {
  try {
    return { name, status: "ok", detail: await probe(), mend: null };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return {
      name,
      status: error instanceof Caution ? "warning" : "problem",
      detail: error.message,
      mend: error.nextStep,
    };
  }
}
