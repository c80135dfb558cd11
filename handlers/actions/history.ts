import { loadRun } from "../../src/features/diagnose/load-run.js";
import { usualReply } from "../../src/features/history/compare.js";
import { decodeRunRef } from "../../src/model/run-ref.js";
import { RUN_ACTIONS } from "../../templates/actions.js";
import type { Action } from "../handler.js";

export const historyActions: Action[] = [
  {
    id: RUN_ACTIONS.compare,
    run: async (services, value, { channelId }) =>
      usualReply(services, await loadRun(services, decodeRunRef(value), channelId)),
  },
];
