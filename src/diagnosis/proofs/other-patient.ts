// A search by patient finds only that patient's resources.
import { asRecord, asText } from '../../support/values.js';
import { code } from '../causes/need.js';
import type { Exchange } from '../evidence/exchange.js';
import type { TestFacts } from '../evidence/suite-tests.js';
import type { Inquiry } from '../follow-ups/follow-up.js';
import { matchesOn, nameOfSearch, referenceTo, vary, type SearchResult } from '../follow-ups/search-result.js';
import { filtersOf, TOO_MANY, type Demonstration, type Rule, type Suspicion } from './rule.js';

const PATIENT_ELEMENTS = ['subject', 'patient', 'beneficiary'];

function patientOf(resource: Record<string, unknown>): string | undefined {
  const references = PATIENT_ELEMENTS.map((element) => asText(asRecord(resource[element])?.reference));
  return references.flatMap((reference) => /(?:^|\/)Patient\/([^/]+)/.exec(reference)?.[1] ?? [])[0];
}

function suspect(exchange: Exchange): Suspicion[] {
  const filters = filtersOf(exchange);
  const [patient, others] = [exchange.query.get('patient'), filters.filter(({ name }) => name !== 'patient')];
  const ids = patient?.split(',').map((reference) => reference.split('/').at(-1)) ?? [];
  const isOthers = (resource: Record<string, unknown>): boolean => !ids.includes(patientOf(resource) ?? ids[0]);

  function* prove(failed: SearchResult, test: TestFacts): Inquiry<Demonstration | undefined> {
    // With a second parameter, the fault could be in how the two are combined.
    const alone = others[0] ? yield* vary(test, failed, { parameter: others[0].index }) : failed;
    const stray = others.length <= 1 && alone && matchesOn(alone.pages[0], alone.resourceType).find(isOthers);
    const control = stray && (yield { like: exchange, isRecorded: true });
    if (!control) return undefined;
    return {
      fault: "A search by patient returns another patient's resources",
      shownBy: `${nameOfSearch(alone)} returns ${code(referenceTo(stray))}, which is about ${code(`Patient/${patientOf(stray) ?? ''}`)}`,
      wanted: 'The search finds only the resources of the patient that it names.',
      failed: alone.pages[0],
      control,
    };
  }
  return patient ? [{ prove }] : [];
}

export const otherPatient: Rule = { name: 'other-patient', symptoms: TOO_MANY, tries: 8, suspect };
