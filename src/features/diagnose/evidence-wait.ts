/** Evidence that takes longer than this is not worth keeping the answer waiting for. */
export const EVIDENCE_WAIT_MS = 10_000;
