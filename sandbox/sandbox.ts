import type { Environment } from "../src/model/settings.js";
import { type Clock, SYSTEM_CLOCK } from "../src/model/time.js";
import { type AzureSandbox, startAzureSandbox } from "./azure/server.js";
import { type SlackSandbox, startSlackSandbox, type Transport } from "./slack/server.js";

export interface Sandbox {
  azure: AzureSandbox;
  slack: SlackSandbox;
  clock: Clock;
  /** The variables that point every client of the bot at these stand-ins. */
  environment(transport?: Transport): Environment;
  close(): Promise<void>;
}

/** Both stand-ins, empty, on loopback and on one clock. */
export async function startSandbox({ clock = SYSTEM_CLOCK } = {}): Promise<Sandbox> {
  const [azure, slack] = await Promise.all([startAzureSandbox({ clock }), startSlackSandbox({ clock })]);
  return {
    azure,
    slack,
    clock,
    environment: (transport) => ({
      ...slack.env(transport),
      AZURE_RESOURCE_MANAGER_URL: azure.url,
      AZURE_ACCESS_TOKEN: azure.settings.accessToken ?? undefined,
      AZURE_SYNAPSE_ACCESS_TOKEN: azure.settings.synapseAccessToken ?? undefined,
      HOST: "127.0.0.1",
      PORT: "0",
    }),
    async close() {
      await Promise.all([azure.close(), slack.close()]);
    },
  };
}

/** The real time, plus whatever has been skipped. */
export function createSkippingClock(startMs = Date.now()): Clock & { skip(durationMs: number): void } {
  let offsetMs = startMs - Date.now();
  return {
    nowMs: () => Date.now() + offsetMs,
    skip(durationMs) {
      offsetMs += durationMs;
    },
  };
}
