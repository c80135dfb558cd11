import { execFile } from "node:child_process";
import { promisify } from "node:util";

/** npm's own variables would tie a nested npm to this project, and this project's tools must not be found. */
const OUTSIDE_ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(package|lifecycle|config_local_prefix)|^NODE_ENV$/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(":")
    .filter((folder) => !folder.endsWith("node_modules/.bin"))
    .join(":"),
};

export async function shell(command, cwd, { firstOnPath } = {}) {
  const env = { ...OUTSIDE_ENV, PATH: [firstOnPath, OUTSIDE_ENV.PATH].filter(Boolean).join(":") };
  const { stdout } = await promisify(execFile)("sh", ["-c", command], { cwd, env, maxBuffer: 2 ** 26 }).catch(
    (error) => {
      throw new Error(`${error.message}\n${error.stdout}`);
    },
  );
  return stdout;
}
