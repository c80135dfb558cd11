import type { App } from "@slack/bolt";
import type { Services } from "../../src/features/services.js";

export function listenForScaleForm(_app: App, _services: Services): void {}
