import { expect, it } from "vitest";
import { redact } from "../../src/parse/redact.js";

it.each([
  ["Server=s;Password=§ and §;Encrypt=true", "Server=s;Password=#;Encrypt=true"],
  ["jdbc:sqlserver://s;password={§;§};user=u", "jdbc:sqlserver://s;password=#;user=u"],
  ["PWD='§ §' failed", "PWD=# failed"],
  ["AccountName=a;AccountKey=§+/==", "AccountName=a;AccountKey=#"],
  ["SharedAccessKeyName=n;SharedAccessKey=§", "SharedAccessKeyName=n;SharedAccessKey=#"],
  ["https://a.example/c?sv=1&sig=§%3D&se=2", "https://a.example/c?sv=1&sig=#&se=2"],
  ["Authorization: Bearer § refused", "Authorization: Bearer # refused"],
  ["Authorization: Basic §", "Authorization: Basic #"],
  ["got eyJ§.§.§ back", "got # back"],
  ["postgres://user:§@§@host/db", "postgres://user:#@host/db"],
  ['{"clientSecret": "§\\"§", "id": "1"}', '{"clientSecret": "#", "id": "1"}'],
  ['{\\"password\\":\\"§\\",\\"id\\":1}', '{\\"password\\":\\"#\\",\\"id\\":1}'],
  ['{"type":"SecureString","value":"§"}', '{"type":"SecureString","value":"#"}'],
  ['{"Message":"pwd=§","Details":"x"}', '{"Message":"pwd=#","Details":"x"}'],
  ["token xoxb-1-§ and xapp-1-§", "token # and #"],
  ["https://hooks.slack.com/services/T1/B1/§", "https://hooks.slack.com/services/#"],
  [`key ${"A".repeat(86)}== refused`, "key # refused"],
])("redacts %s, and only once", (text, expected) => {
  const redacted = redact(text.replaceAll("§", "synthetic123"));
  expect(redacted).toBe(expected.replaceAll("#", "[redacted]"));
  expect(redact(redacted)).toBe(redacted);
});

it.each([
  "Login failed: the password has expired.",
  "Bearer authentication is not supported.",
  "Duplicate key=17 in abfss://container@account.dfs.core.windows.net:443/a",
])("leaves %s", (text) => {
  expect(redact(text)).toBe(text);
});
