import type { Failure } from "../../model/failure.js";
import { guideUrl } from "../../model/guide.js";
import { redact } from "../redact.js";
import { classify } from "./classify.js";
import type { KnownFailure } from "./known-failure.js";
import { unwrapError } from "./unwrap-error.js";
import { SYSTEM_ERROR, UNEXPLAINED, UNRECOGNISED } from "./vague-failures.js";

const MAX_MESSAGE_LENGTH = 2000;
const MAX_SEARCHED_LENGTH = 64_000;
const CODE = /^[\w.-]{1,100}$/;
const CODE_IN_TEXT =
  /(?<![\w'/-])DF-[A-Z]\w{0,40}-\w{1,60}|(?<=\b[Ee]rror ?[Cc]ode"?[ :=]{1,3}"?)45\d\d\b|^45\d\d(?=:)/g;
const GENERIC_CODE = /^(?:DFExecutorUserError|DF-SYS-01|DF-Executor-UserError)$/i;
/** What a pipeline or the API calls any error that it passes on. */
const WRAPPER_CODE = /^(?:ActionFailed|BadRequest|UserError)$/i;
const STEP = /\bat (?:[A-Z][A-Za-z]{1,30} ){1,2}'([^'\n]{1,260})'/;
const STACK_FRAME = /(?:\n|\\n)(?:\s|\\t){1,8}at [\w$.]+[(\w]/;

/** For a failed run whose record says no more than that. */
export const UNEXPLAINED_FAILURE: Failure = toFailure(UNEXPLAINED, { code: null, stream: null, message: null });

/** Reads an activity's error object, or a pipeline's message. Null when it is blank, as it is on success. */
export function readFailure(error: unknown): Failure | null {
  const parts = unwrapError(error);
  const texts = [parts.message ?? [], parts.details].flat().map((text) => text.slice(0, MAX_SEARCHED_LENGTH));
  const allCodes = parts.codes
    .toReversed()
    .filter((code) => CODE.test(code))
    .concat(texts.flatMap((text) => text.match(CODE_IN_TEXT) ?? []));
  const ownCodes = allCodes.filter((code) => !WRAPPER_CODE.test(code));
  const codes = ownCodes.length > 0 ? ownCodes : allCodes;
  if (texts.length === 0 && codes.length === 0 && !parts.isSystemError) return null;
  const known = classify(codes, texts) ?? (parts.isSystemError ? SYSTEM_ERROR : UNRECOGNISED);
  const code = codes.find((each) => !GENERIC_CODE.test(each)) ?? codes[0];
  return toFailure(known, {
    code: code ? redact(code) : null,
    stream: texts.map((text) => STEP.exec(text)?.[1]).find(Boolean) ?? null,
    message: texts[0] ? toMessage(texts[0]) : null,
  });
}

/** Redacts before it shortens, so that a cut cannot hide a secret from its pattern. */
function toMessage(text: string): string {
  const message = redact(text.split(STACK_FRAME, 1)[0] ?? "").trim();
  return message.length > MAX_MESSAGE_LENGTH ? `${message.slice(0, MAX_MESSAGE_LENGTH - 1)}…` : message;
}

function toFailure(known: KnownFailure, found: Pick<Failure, "code" | "stream" | "message">): Failure {
  const { category, kind, meaning, remedy } = known;
  return { category, kind, ...found, meaning, remedy, url: known.url ?? guideUrl("troubleshooting") };
}
