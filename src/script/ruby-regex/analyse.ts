import type { AlternativeElementNode, AlternativeNode, CharacterClassElementNode } from 'oniguruma-parser/parser';
import { parse } from 'oniguruma-parser/parser';
import { Unsupported } from './rewrite.js';

type Element = AlternativeElementNode;

export interface Analysis {
  /** Group names by number; an unnamed group has `undefined`. Index 0 is the whole match. */
  names: (string | undefined)[];
  /** Groups in a repeat, which Ruby and JavaScript may leave holding different text. */
  unreliable: Set<number>;
  /** The letters that are matched without regard to case; `undefined` when there is no such part. */
  caseless?: string;
}

function canBeEmpty(node: Element): boolean {
  if (node.type === 'Quantifier') return node.min === 0 || canBeEmpty(node.body);
  if (node.type === 'Group' || node.type === 'CapturingGroup') return node.body.some(allCanBeEmpty);
  return !node.type.startsWith('Character');
}
const allCanBeEmpty = (alternative: AlternativeNode): boolean => alternative.body.every(canBeEmpty);

/** Whether an empty match may be tried before a longer one. */
function prefersEmpty(node: Element): boolean {
  if (!canBeEmpty(node)) return false;
  if (node.type === 'Quantifier') return node.kind === 'lazy' || prefersEmpty(node.body);
  if (node.type !== 'Group' && node.type !== 'CapturingGroup') return false;
  return node.body.slice(0, -1).some(allCanBeEmpty) || node.body.some(({ body }) => body.some(prefersEmpty));
}

interface Context {
  caseless: boolean;
  behind: boolean;
  repeated: boolean;
  /** Inside a repeat, on a path that a round can skip. */
  skippable: boolean;
}

/** Refuses what JavaScript would match differently, and notes what must be watched while matching. */
export function analyse(pattern: string, ignoreCase: boolean): Analysis {
  const analysis: Analysis = { names: [undefined], unreliable: new Set() };
  const mayBeEmpty = new Set<number>();
  const uses = { backReference: false, localCase: false };

  const visitSet = (node: CharacterClassElementNode, context: Context): void => {
    if (node.type === 'CharacterClass') for (const item of node.body) visitSet(item, context);
    if (!context.caseless) return;
    if (node.type === 'Character') analysis.caseless = (analysis.caseless ?? '') + String.fromCodePoint(node.value);
    else analysis.caseless ??= '';
    if (node.type === 'CharacterSet' && /^(?:l[ult]$|lower|upper|title)/i.test(node.value ?? '')) {
      throw new Unsupported('a class of one letter case cannot be matched without regard to case');
    }
  };

  /** Each returns the groups that have surely taken part once it has matched. */
  const visitAlternatives = (list: AlternativeNode[], context: Context, before: number[]): number[] => {
    const inner = { ...context, skippable: context.skippable || (context.repeated && list.length > 1) };
    const after = list.map(({ body }) => body.reduce((sure, node) => visit(node, inner, sure), before));
    return after.length === 1 && after[0] ? after[0] : before;
  };
  const visit = (node: Element, context: Context, sure: number[]): number[] => {
    switch (node.type) {
      case 'Character':
      case 'CharacterClass':
      case 'CharacterSet':
        if (node.type === 'CharacterSet' && node.kind === 'text_segment') throw new Unsupported('\\X is not supported');
        visitSet(node, context);
        return sure;
      case 'Assertion':
        if (node.kind === 'search_start') throw new Unsupported('\\G is not supported');
        return sure;
      case 'CapturingGroup':
        if (node.name && analysis.names.includes(node.name)) throw new Unsupported(`two groups are named ${node.name}`);
        analysis.names[node.number] = node.name;
        if (context.skippable) analysis.unreliable.add(node.number);
        if (canBeEmpty(node)) mayBeEmpty.add(node.number);
        return [...visitAlternatives(node.body, context, sure), node.number];
      case 'Group': {
        const { enable, disable } = node.flags ?? {};
        const caseless = !disable?.ignoreCase && (enable?.ignoreCase ?? context.caseless);
        uses.localCase ||= caseless !== context.caseless;
        return visitAlternatives(node.body, { ...context, caseless }, sure);
      }
      case 'LookaroundAssertion': {
        const behind = context.behind || node.kind === 'lookbehind';
        const after = visitAlternatives(
          node.body,
          { ...context, behind, skippable: context.skippable || node.negate },
          sure,
        );
        return node.negate ? sure : after;
      }
      case 'Quantifier': {
        const varies = node.min !== node.max;
        if (context.behind && varies) throw new Unsupported('a look-behind must have a fixed length');
        if (varies && prefersEmpty(node.body)) throw new Unsupported('it repeats a part that prefers to match nothing');
        if (node.min > 1 && canBeEmpty(node.body)) throw new Unsupported('it counts a part that can match nothing');
        const skippable =
          context.skippable || (context.repeated && node.min === 0) || (varies && canBeEmpty(node.body));
        const after = visit(node.body, { ...context, repeated: context.repeated || node.max > 1, skippable }, sure);
        return node.min > 0 ? after : sure;
      }
      case 'Backreference': {
        uses.backReference = true;
        const group = typeof node.ref === 'number' ? node.ref : analysis.names.indexOf(node.ref);
        if (context.caseless && mayBeEmpty.has(group))
          throw new Unsupported(`it refers back, without regard to case, to group ${node.ref}, which may be empty`);
        if (context.behind || !sure.includes(group) || analysis.unreliable.has(group)) {
          throw new Unsupported(`it refers back to group ${node.ref}, which may not have taken part`);
        }
        return sure;
      }
      default:
        throw new Unsupported(`${node.type === 'Directive' ? 'this use of \\K' : node.type} is not supported`);
    }
  };

  visitAlternatives(
    parse(pattern).body,
    { caseless: ignoreCase, behind: false, repeated: false, skippable: false },
    [],
  );
  if (uses.backReference && uses.localCase) throw new Unsupported('a back-reference cannot be mixed with (?i)');
  return analysis;
}
