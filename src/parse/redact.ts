const REDACTED = "[redacted]";

// Each pattern starts at a fixed word and either consumes what it scans or scans a bounded length, so the time is
// linear in the text. Group 1 is what stays.
const SECRET_NAME =
  "(?:password|passwd|pwd|passphrase|secret|token|credential|sas|connection_?string|" +
  "(?:account|access|api|private|principal|subscription|functions|master|primary|secondary|secret|storage|auth)[-_ ]?key)";
const QUOTED = String.raw`\\"[^"\n]*"?|"[^"\n]*"?|'[^'\n]*'?|\{(?:[^}\n]|\}\}){0,512}\}?`;
const UP_TO_SEMICOLON = String.raw`[^;\n"]{1,128}(?=;)`;
// A quote before a comma or a brace closes the JSON string that the setting stands in.
const BARE = String.raw`(?:[^;\s"]|"(?![,}])){1,8192}`;

const SECRETS: readonly RegExp[] = [
  /(-----BEGIN [A-Z ]{0,30}PRIVATE KEY-----)[^-]+/g,
  /(:\/\/[^\s/:@]{0,256}:)[^\s/"]{1,256}(?=@)/g,
  /((?:\b|%26|%3F|\\u0026)(?:sig|signature)(?:=|%3D))[^&;\s"'<>\\]+/gi,
  /([?&](?:code|key)=)[^&;\s"'<>\\]{8,}/gi,
  /(\bBearer[ \t]{1,8})(?=[\w~+/.=-]{0,64}[\d_=+/-]|[\w.]{20})[\w~+/.=-]{6,}/gi,
  /(\bAuthorization\\{0,8}["']?\s{0,8}[:=]\s{0,8}\\{0,8}["']?(?:Basic|Bearer|SharedKey\w{0,4}) )[^\s"'\\]+/gi,
  new RegExp(String.raw`(${SECRET_NAME}"\s{0,8}:\s{0,8}")(?:[^"\\]|\\.){1,8192}`, "gi"),
  new RegExp(String.raw`(${SECRET_NAME}\\{1,8}"\s{0,8}:\s{0,8}\\{1,8}")[^"]*[^"\\]`, "gi"),
  new RegExp(String.raw`(${SECRET_NAME}'\s{0,8}:\s{0,8}')[^']+`, "gi"),
  /(SecureString\\{0,8}",\s{0,64}\\{0,8}"value\\{0,8}"\s{0,8}:\s{0,8}\\{0,8}")[^"]*[^"\\]/gi,
  new RegExp(`(${SECRET_NAME} {0,8}= {0,8})(?:(?!"[,}])(?:${QUOTED})|${UP_TO_SEMICOLON}|${BARE})`, "gi"),
  /((?:password|pwd|client[-_ ]?secret|(?:account|api|functions|subscription)[-_ ]?key): {1,8})[^\s;"]+/gi,
  /(fs\.azure\.(?:account\.key|sas)\.[\w.-]{1,256} {0,8}[=:] {0,8})[^\s;"]+/gi,
  /()(?<![\w-])eyJ[\w-]{4,}\.[\w-]{4,}\.[\w-]*/g,
  /()\b(?:xox[a-z]|xapp)[-.][\w.-]{8,}/g,
  /(hooks\.slack(?:-gov)?\.com\/[a-z]{1,16}\/)[\w/-]+/g,
  // Storage and Cosmos DB keys are 64 bytes in Base64.
  /()(?<![A-Za-z\d+/])[A-Za-z\d+/]{86}==/g,
];

/** Replaces passwords, keys, signatures and tokens, and keeps the words around them. */
export function redact(text: string): string {
  let redacted = text;
  for (const secret of SECRETS) redacted = redacted.replace(secret, `$1${REDACTED}`);
  return redacted;
}
