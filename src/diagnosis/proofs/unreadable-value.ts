// A kit often raises over a value that the server sent, and its message quotes that value. This finds where it stood.
import { holdsCredentials } from '../../inferno/types.js';
import { escapeRegex } from '../../support/encodings.js';
import { clip } from '../../support/text.js';
import { asRecord } from '../../support/values.js';
import { code, type Need } from '../causes/need.js';
import { briefOf } from '../evidence/brief.js';
import { serviceFailureIn } from '../evidence/services.js';
import { wasServed, type TestFacts } from '../evidence/suite-tests.js';
import type { Inquiry } from '../follow-ups/follow-up.js';

const MOST_REPLIES = 6;

/** Ruby ends its message with the value, as in "undefined method `split' for true" and "wrong constant name a-1". */
function quotedValueOf({ summary }: TestFacts): string | undefined {
  const [firstLine = ''] = summary.text.split('\n');
  const value = /"?([^\s"]+)"?$/.exec(firstLine)?.[1];
  return value === 'nil' ? undefined : value;
}

/** The first JSON field with that value. A resource's own `id` comes last, since references repeat it. */
function fieldWith(value: string, json: unknown): { name: string; text: string } | undefined {
  const pattern = new RegExp(`"(\\w+)":"?${escapeRegex(value)}"?(?=[,}])`, 'g');
  const fields = [...JSON.stringify(json ?? {}).matchAll(pattern)].map(([text, name = '']) => ({ name, text }));
  return fields.find(({ name }) => name !== 'id') ?? fields[0];
}

function* explainError(test: TestFacts): Inquiry<Need | undefined> {
  const value = quotedValueOf(test);
  if (!value) return undefined;
  const needOf = ({ name, text }: { name: string; text: string }, place: string): Need => {
    const title = `The kit cannot read ${code(clip(text, 80))} in ${place}, and raises "${briefOf(test.summary).replace(/^Error: /, '')}"`;
    return { id: `unreadable-${name}`, kind: 'defect', title: () => title };
  };

  for (const { name, type, value: given } of test.result.inputs ?? []) {
    const field = holdsCredentials(type) ? undefined : fieldWith(value, asRecord(given));
    if (field) return needOf(field, `its input ${code(name)}`);
  }
  const earlier = test.group.slice(0, test.group.indexOf(test)).flatMap(({ exchanges }) => exchanges);
  const read = [...test.exchanges.toReversed(), ...test.usedExchanges, ...earlier].filter(wasServed);
  for (const like of read.slice(0, MOST_REPLIES)) {
    const field = fieldWith(value, (yield { like, isRecorded: true })?.json);
    if (field) return needOf(field, `the reply to ${code(like.shown)}`);
  }
  return undefined;
}

/** It sends nothing to the server. */
export function* explainErrors(open: readonly TestFacts[]): Inquiry<Map<TestFacts, Need>> {
  const needs = new Map<TestFacts, Need>();
  const raised = open.filter(({ result, failedExchange }) => result.result === 'error' && !failedExchange);
  for (const test of raised.filter(({ result }) => !serviceFailureIn(result))) {
    const need = yield* explainError(test);
    if (need) needs.set(test, need);
  }
  return needs;
}
