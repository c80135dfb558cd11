import type { BlockNode } from "./block-tree.js";
import { BOT } from "./cast.js";
import { notifiedBy } from "./notified.js";
import { buttonsIn, linksIn, readBlocks } from "./read-blocks.js";
import { type NameOf, readMrkdwn } from "./read-mrkdwn.js";

/** A message as Slack's API gives it. */
export interface WireMessage {
  ts: string;
  text: string;
  thread_ts?: string;
  blocks?: BlockNode[];
  user?: string;
  bot_id?: string;
  metadata?: unknown;
  [field: string]: unknown;
}

export interface WireView {
  id: string;
  type: "modal" | "home";
  hash: string;
  blocks: BlockNode[];
  [field: string]: unknown;
}

/** Something on a user's screen. It is live: after an update, the same object shows the new content. */
abstract class Shown {
  updates = 0;

  constructor(protected readonly nameOf: NameOf) {}

  abstract get blocks(): BlockNode[];

  get text(): string {
    return readBlocks(this.blocks, this.nameOf);
  }

  /** The labels of its buttons. */
  get buttons(): string[] {
    return buttonsIn(this.blocks).map((button) => button.label);
  }

  get links(): string[] {
    return linksIn(this.blocks);
  }
}

export class ShownMessage extends Shown {
  /** Whether the bot acknowledged the latest events about it. */
  isAcknowledged = false;

  constructor(
    readonly channel: string,
    public wire: WireMessage,
    /** The one user who sees a private message. Null: the whole channel. */
    readonly visibleTo: string | null,
    nameOf: NameOf,
  ) {
    super(nameOf);
  }

  get ts(): string {
    return this.wire.ts;
  }

  get threadTs(): string | null {
    return this.wire.thread_ts ?? null;
  }

  get isFromBot(): boolean {
    return this.wire.bot_id === BOT.botId;
  }

  get blocks(): BlockNode[] {
    return this.wire.blocks ?? [];
  }

  override get text(): string {
    return this.blocks.length > 0 ? super.text : this.summary;
  }

  /** What a notification shows. */
  get summary(): string {
    return readMrkdwn(this.wire.text, this.nameOf);
  }

  get notified(): string[] {
    return notifiedBy(this.wire);
  }
}

export class ShownView extends Shown {
  isOpen = true;

  constructor(
    readonly userId: string,
    public wire: WireView,
    nameOf: NameOf,
  ) {
    super(nameOf);
  }

  get blocks(): BlockNode[] {
    return this.wire.blocks;
  }
}
