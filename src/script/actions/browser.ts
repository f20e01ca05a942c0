import { error, type Problem } from '../../support/problem.js';
import { entriesOf, inputText, isNull, itemsOf, textOf, type Node, type Text } from '../node.js';
import { listOf, mappingOf, oneOrList, scalar, textsByName } from '../schema-parts.js';
import { checkUrls, describeUrls, type ActionDescriptor } from './descriptor.js';

const gesture = mappingOf('One thing to do. A target is a label or visible text, or css=SELECTOR.', {
  open: scalar('An http or https URL, with tokens.'),
  fill: textsByName('Text to type, by field.'),
  select: textsByName('The label or value of an option, by list.'),
  check: oneOrList('Boxes or radio buttons to tick, by label or value.'),
  uncheck: oneOrList('Boxes to clear, by label or value.'),
  click: oneOrList('A button, link or other text to click.'),
  expect: oneOrList('Text that must come to show.'),
  optional: { description: 'Pass over this if its target does not show.', type: 'boolean' },
});

const urlsIn = (node: Node): Text[] => itemsOf(node).flatMap((item) => textOf(item, 'open') ?? []);

const isEmpty = (value: Node): boolean =>
  itemsOf(value).length === 0 || isNull(value) || ['', '{}'].includes(inputText(value).trim());

function checkGesture(item: Node): Problem[] {
  if (item.kind !== 'mapping') return [];
  const empty = entriesOf(item).find((entry) => isEmpty(entry.node));
  const doesNothing = [...item.entries.keys()].every((key) => key === 'optional');
  return empty || doesNothing ? [error(`${empty?.name.text ?? 'this entry'} is empty`, item.at)] : [];
}

export const browser: ActionDescriptor = {
  schema: listOf('What to do in Chrome, in order.', gesture, { minItems: 1 }),
  check: (node) => [...checkUrls('browser', urlsIn(node)), ...itemsOf(node).flatMap(checkGesture)],
  describe: (node) => describeUrls(urlsIn(node)),
  mayActLate: true,
};
