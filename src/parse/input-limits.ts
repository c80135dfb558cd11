import { UserError } from "../model/errors.js";

const MEGABYTE = 1024 * 1024;

/** Azure fails a run whose output passes a few megabytes, so this is room for weeks of runs in one export. */
export const MAX_INPUT_BYTES = 256 * MEGABYTE;

/** A diagnostic-log record of a run is about 15 levels deep. */
export const MAX_NESTING = 200;

export function tooLargeError(subject: string, maxBytes = MAX_INPUT_BYTES): UserError {
  const limit = maxBytes < MEGABYTE ? `${maxBytes} bytes` : `${Math.round(maxBytes / MEGABYTE)} MB`;
  return new UserError(`${subject} is larger than the limit of ${limit}.`, "Split it into smaller files.");
}
