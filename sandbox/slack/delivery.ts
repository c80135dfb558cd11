/** Something that Slack sends to the bot. */
export interface Delivery {
  type: "slash_commands" | "interactive" | "events_api";
  payload: Record<string, unknown>;
  /** Which retry of an event this is. */
  retry?: number;
  /** Which HTTP address or open socket gets it, from 0. Default: each in turn. */
  replica?: number;
}

/** What came with the acknowledgement: `{}` for a bare one. Null: there was none in time. */
export type Acknowledgement = Record<string, unknown> | null;
