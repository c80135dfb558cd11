/** Why a script cannot be read, and on which of its lines. */
export class ScriptError extends Error {
  constructor(
    readonly line: number,
    cause: string,
  ) {
    super(cause);
  }
}
