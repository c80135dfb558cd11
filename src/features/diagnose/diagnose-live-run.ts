import { COLLECTIONS } from "../../azure/factories/factory-api.js";
import type { PublishedDefinitions } from "../../azure/factory.js";
import type { Diagnosis } from "../../model/diagnosis.js";
import { UnavailableError, UserError } from "../../model/errors.js";
import type { FoundRun } from "../../model/lookup.js";
import { listOf } from "../../model/wording.js";
import { diagnose } from "../../rules/engine/diagnose.js";
import { within } from "../../store/within.js";
import { loadHistory } from "../history/load-history.js";
import type { DiagnoseServices } from "../services.js";
import { inWords } from "./across-factories.js";

/** Evidence that takes longer than this is not worth keeping the answer waiting for. */
const EVIDENCE_WAIT_MS = 10_000;

/** Diagnoses a run with all the evidence that can be had. Evidence that cannot is named, and stops nothing. */
export async function diagnoseLiveRun(services: DiagnoseServices, found: FoundRun): Promise<Diagnosis> {
  const { settings } = services;
  const [published, history] = await Promise.all([loadDefinitions(services, found), loadHistory(services, found.run)]);
  const diagnosis = diagnose(found.run, {
    ...(published instanceof UserError ? { definitionsUnavailable: inWords(published) } : { definitions: [published] }),
    history,
    disabledRules: settings.rules,
    prices: settings.prices,
  });
  return published instanceof UserError
    ? diagnosis
    : { ...diagnosis, notes: [...diagnosis.notes, ...gapsIn(published)] };
}

async function loadDefinitions(
  { factories, log }: DiagnoseServices,
  { ref, run, pipelineRun }: FoundRun,
): Promise<PublishedDefinitions | UserError> {
  const factory = factories.find(({ name }) => name === ref.factory);
  if (!factory) return new UserError("The run's factory is no longer in the settings.");
  try {
    const definitions = await within(EVIDENCE_WAIT_MS, factory.definitionsFor(run, pipelineRun));
    if (definitions) return definitions;
  } catch (error) {
    if (error instanceof UserError) return error;
    log.warn({ err: error, factory: factory.name }, "Could not read the definitions");
  }
  return new UnavailableError("The definitions could not be read from Azure in time.", "Try again in a minute.");
}

function gapsIn({ unread }: PublishedDefinitions): string[] {
  const [first] = unread;
  if (!first) return [];
  const kinds = listOf(unread.map(({ kind }) => COLLECTIONS[kind].label));
  return [`The ${kinds} could not be read, so advice that rests on them is missing. ${inWords(first.error)}`];
}
