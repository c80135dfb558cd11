import fc from "fast-check";

const TRICKS = [
  "<!channel>",
  "<!here|here>",
  "<@U0VICTIM>",
  "<!subteam^S0VICTIM>",
  "@everyone",
  "<https://evil.invalid|Open in Studio>",
  "[Guide](https://evil.invalid)",
  "<script>",
  "&amp;",
  "&",
  "*",
  "_",
  "~",
  "`",
  "```",
  "\n```\n",
  "\n",
  "|",
  "\u001b[2J",
  "\u009b",
  "\u202e",
  "\u0000",
  "\ud83d",
  "😀",
  " ",
];

/** Text as a user, Azure or an alert might supply it: empty, odd, marked up or very long. */
export const foreignText = fc.oneof(
  fc.constant(""),
  fc.string({ unit: "grapheme" }),
  fc
    .array(fc.oneof(fc.constantFrom(...TRICKS), fc.string({ maxLength: 6 })), { maxLength: 8 })
    .map((parts) => parts.join("")),
  fc
    .tuple(fc.constantFrom(...TRICKS, "x"), fc.integer({ min: 100, max: 4000 }))
    .map(([text, times]) => text.repeat(times)),
);
