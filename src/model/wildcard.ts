/** Whether the whole name fits the pattern, in any letter case. `*` stands for any text. */
export function matchesWildcard(pattern: string, name: string): boolean {
  const pieces = pattern.split("*").map((piece) => piece.replace(/[\\^$.+?()[\]{}|]/g, "\\$&"));
  return new RegExp(`^${pieces.join(".*")}$`, "is").test(name);
}
