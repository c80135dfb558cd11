import type { FailureCategory } from "../../model/failure.js";

export interface KnownFailure {
  kind: string;
  category: FailureCategory;
  /** Error codes that mean this failure. */
  code?: RegExp;
  /** Words in the message or its details that mean it. Gaps are bounded, so that matching stays linear. */
  text?: RegExp;
  /** A synthetic error of this kind. It stands in for the real one in an anonymized run. */
  example: { code?: string; message: string };
  meaning: string;
  remedy: string;
  /** Default: the troubleshooting guide. */
  url?: string;
}
