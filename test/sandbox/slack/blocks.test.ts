import { describe, expect, test } from "vitest";
import { checkBlocks, checkMessage, checkView } from "../../../sandbox/slack/check-blocks.js";
import { notifiedBy } from "../../../sandbox/slack/notified.js";
import { readBlocks } from "../../../sandbox/slack/read-blocks.js";

const x = (length) => "x".repeat(length);
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const plain = (text) => ({ type: "plain_text", text });
const section = (text, verbatim = true) => ({ type: "section", text: { type: "mrkdwn", text, verbatim } });
const button = (fields = {}) => ({ type: "button", text: plain("Go"), ...fields });
const actions = (...elements) => ({ type: "actions", elements });
const option = (value) => ({ text: plain("Option"), value });
const select = (options, more = {}) => ({ type: "static_select", options, ...more });
const table = (rows) => ({ type: "table", rows: rows.map((row) => row.map((text) => ({ type: "raw_text", text }))) });
const modal = (fields) => ({ type: "modal", title: plain("Title"), blocks: [], ...fields });

function chart(labels, categories = labels) {
  const series = [{ name: "runs", data: labels.map((label, index) => ({ label, value: index + 1 })) }];
  return { type: "data_visualization", title: "Runs", chart: { type: "bar", series, axis_config: { categories } } };
}

describe("limits", () => {
  test.each([
    ["blocks", 50, (n) => times(n, () => ({ type: "divider" }))],
    ["section text", 3000, (n) => [section(x(n))]],
    ["fields", 10, (n) => [{ type: "section", fields: times(n, () => plain("a")) }]],
    ["field text", 2000, (n) => [{ type: "section", fields: [plain(x(n))] }]],
    ["header", 150, (n) => [{ type: "header", text: plain(x(n)) }]],
    ["context elements", 10, (n) => [{ type: "context", elements: times(n, () => plain("a")) }]],
    ["buttons", 25, (n) => [actions(...times(n, () => button()))]],
    ["button label", 75, (n) => [actions(button({ text: plain(x(n)) }))]],
    ["button value", 2000, (n) => [actions(button({ value: x(n) }))]],
    ["button address", 3000, (n) => [actions(button({ url: "https://a.example/".padEnd(n, "x") }))]],
    ["action id", 255, (n) => [actions(button({ action_id: x(n) }))]],
    ["uses of an action id", 1, (n) => [actions(...times(n, () => button({ action_id: "a" })))]],
    ["uses of a block id", 1, (n) => times(n, () => ({ type: "divider", block_id: "a" }))],
    ["options", 100, (n) => [actions(select(times(n, (index) => option(`${index}`))))]],
    ["option value", 75, (n) => [actions(select([option(x(n))]))]],
    ["markdown", 12_000, (n) => [x(n - 1), "x"].map((text) => ({ type: "markdown", text }))],
    ["tables", 1, (n) => times(n, () => table([["a"]]))],
    ["table rows", 100, (n) => [table(times(n, () => ["a"]))]],
    ["table columns", 20, (n) => [table([times(n, () => "a")])]],
    ["table text", 10_000, (n) => [table([[x(n)]])]],
    ["charts", 2, (n) => times(n, () => chart(["a"]))],
    ["chart points", 20, (n) => [chart(times(n, String))]],
    ["chart label", 20, (n) => [chart([x(n)])]],
  ])("%s: %i is taken, and one more is not", (_, limit, make) => {
    expect(checkBlocks(make(limit))).toEqual([]);
    expect(checkBlocks(make(limit + 1))).not.toEqual([]);
  });

  test.each([
    ["title", 24, (n) => modal({ title: plain(x(n)) })],
    ["private metadata", 3000, (n) => modal({ private_metadata: x(n) })],
    ["blocks", 100, (n) => ({ type: "home", blocks: times(n, () => ({ type: "divider" })) })],
    ["full sections", 81, (n) => modal({ blocks: times(n, () => section(x(3000))) })],
  ])("a view's %s: %i is taken, and one more is not", (_, limit, make) => {
    expect(checkView(make(limit))).toEqual([]);
    expect(checkView(make(limit + 1))).not.toEqual([]);
  });

  test.each([
    ["an invented block", { type: "carousel_of_dreams" }],
    ["an invented field", { type: "divider", colour: "red" }],
    ["empty text", section("")],
    ["a chart that lacks a point", chart(["a"], ["a", "b"])],
    ["an initial option that is not offered", actions(select([option("a")], { initial_option: option("b") }))],
  ])("%s is refused", (_, block) => expect(checkBlocks([block])).toHaveLength(1));

  test("each surface has rules of its own", () => {
    const input = { type: "input", label: plain("Hours"), element: { type: "plain_text_input" } };
    expect(checkView(modal({ blocks: [input] }))).toEqual(["view/submit: needed with an input block"]);
    expect(checkBlocks([table([["a"]])], "home")).toEqual(["table: allowed only in messages"]);
    expect(checkMessage({ blocks: [section("a")] })).toEqual(["text: needed for notifications"]);
  });
});

describe("reading", () => {
  test.each([
    ["*Bold with `a_b*c*`* and _soft_ df_load_sales", "Bold with a_b*c* and soft df_load_sales"],
    ["&lt;!channel&gt; &amp;lt;", "<!channel> &lt;"],
    ["<https://a.example/?a=1&amp;b=2|the guide>, <https://b.example>", "the guide, https://b.example"],
    ["<!date^1700000000^{time}|22:13 UTC> <@U1> <!subteam^S1> <#C1|loads>", "22:13 UTC @U1 @S1 #C1"],
    ["```\n*kept*  &amp;\n```", "*kept*  &"],
    ["red \u001b[31m", "red \uFFFD[31m"],
  ])("%s", (mrkdwn, text) => expect(readBlocks([section(mrkdwn)])).toBe(text));

  test("tables are aligned, charts drawn and buttons shown", () => {
    const rows = [
      ["Flow", "Runs"],
      ["df_sales", "3"],
    ];
    expect(readBlocks([table(rows), chart(["a", "b"]), actions(button())]).split("\n\n")).toEqual([
      "Flow      Runs\ndf_sales  3",
      `Runs\na  ${"█".repeat(12).padEnd(24)}  1\nb  ${"█".repeat(24)}  2`,
      "[ Go ]",
    ]);
  });

  test("every way to notify someone is noticed, and escaped text is not", () => {
    const broadcast = { type: "rich_text_section", elements: [{ type: "broadcast", range: "everyone" }] };
    const blocks = [section("<!subteam^S1|x>"), section("@here", false), { type: "rich_text", elements: [broadcast] }];
    expect(notifiedBy({ text: "<@U1> <!channel>", blocks })).toEqual(["U1", "channel", "S1", "here", "everyone"]);
    const quiet = [section("&lt;!channel&gt; @here"), { type: "header", text: plain("<!here>") }];
    expect(notifiedBy({ blocks: quiet })).toEqual([]);
  });
});
