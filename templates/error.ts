import type { UserError } from "../src/model/errors.js";
import { type Document, notice } from "./document.js";

export function errorDocument(error: UserError): Document {
  return notice(error.nextStep ? `${error.message}\n${error.nextStep}` : error.message);
}
