import {
  holdsCredentials,
  type Message,
  type NamedValue,
  type RequestSummary,
  type StoredResult,
} from '../inferno/types.js';
import type { Fields } from '../script/script.js';
import { byText } from '../support/text.js';
import { asRecord, asText } from '../support/values.js';

/** The parts of a result that are compared, each as a multiset. */
export const PARTS = ['result_message', 'messages', 'requests', 'inputs', 'outputs', 'findings'] as const;
export type Part = (typeof PARTS)[number];

/** Two items match when their tags are equal and their texts are equal once normalized. */
export interface Item {
  tag: string;
  text: string;
  /** What an expected file holds for it. */
  stored: string | Message | RequestSummary | NamedValue;
  /** As the result has it. */
  whole: Item['stored'];
}

export function comparedParts({ resultMessage, messages, requests, io, findings = false }: Fields): Part[] {
  const on: Record<Part, boolean> = {
    result_message: resultMessage,
    messages,
    requests,
    inputs: io,
    outputs: io,
    findings,
  };
  return PARTS.filter((part) => on[part]);
}

/** Inferno stamps credentials with the time it stored them. */
function valueText({ value, type }: NamedValue): string {
  const fields = holdsCredentials(type) ? asRecord(value) : undefined;
  if (!fields) return asText(value);
  const lasting = Object.entries(fields).filter(([name]) => name !== 'issue_time' && name !== 'token_retrieval_time');
  return JSON.stringify(Object.fromEntries(lasting.sort(([a], [b]) => byText(a, b))));
}

export function comparedItems(result: StoredResult | undefined, part: Part): Item[] {
  switch (part) {
    case 'result_message': {
      const text = result?.result_message;
      return typeof text === 'string' ? [{ tag: '', text, stored: text, whole: text }] : [];
    }
    case 'messages':
      return (result?.messages ?? []).map((whole) => {
        const { type, message, ...added } = whole;
        return { tag: type, text: asText(message), stored: { type, message, ...added }, whole };
      });
    case 'findings':
      return (result?.findings ?? []).map((text) => ({ tag: 'finding', text, stored: text, whole: text }));
    case 'requests':
      return (result?.requests ?? []).map((whole) => {
        const { direction, verb, url, status } = whole;
        const tag = [direction, verb?.toUpperCase(), status].filter(Boolean).join(' ');
        return { tag, text: asText(url), stored: { direction, verb, url, status }, whole };
      });
    default:
      return (result?.[part] ?? []).map((entry) => {
        const text = valueText(entry);
        return { tag: entry.name, text, stored: { name: entry.name, value: text }, whole: entry };
      });
  }
}
