import { playScene } from "./demo/scenes.js";
import { setStage } from "./demo/stage.js";
import { createTranscript } from "./demo/transcript.js";
import { warn } from "./report-error.js";

export async function runDemo(words: string[], { format }: { format: "text" | "slack" }): Promise<number> {
  warn("Starting the bot against local stand-ins for Azure and Slack. All the data is synthetic.");
  const stage = await setStage();
  try {
    const transcript = createTranscript(format);
    await playScene(words.join(" "), { ...stage, transcript });
    transcript.end();
    return 0;
  } finally {
    await stage.close();
  }
}
