// Changes that leave a server no worse. Each must be green, with no rule in the script.
import { editing } from '../inferno/gateway.js';
import { KNOWN_ERRORS, sceneFor, SMART, TYPES } from './scenes.js';

/** Groups whose known failures quote ids, dates or addresses. */
const TELLING = ['2.2', '2.12', '2.14', '2.15', '2.19'];
const groupOf = (type) => Object.keys(TYPES).find((group) => TYPES[group] === type);

/** A layer that rewrites the values of a query and the id of a read one way, and the texts of a reply the other. */
const translating = (inward, outward) => async (asked, next) => {
  const query = new URLSearchParams([...asked.query].map(([name, value]) => [name, inward(value, name)]));
  const path = asked.id ? asked.path.replace(/[^/]+$/, (id) => inward(id, '_id')) : asked.path;
  const { status, body } = await next({ ...asked, path, query });
  const rewrite = (key, value) => (typeof value === 'string' ? outward(value, key) : value);
  return { status, body: JSON.parse(JSON.stringify(body, rewrite)) };
};

const ID_SHAPES = {
  UUIDs: (hex) => hex.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5'),
  numbers: (_, count) => `${198 + count}`,
  words: (hex) => hex.slice(0, 9).replace(/\d/g, (digit) => 'aeiounrstl'[digit]),
  'dotted numbers': (_, count) => `2.16.840.${count}`,
  'long tokens': (hex) => Buffer.from(hex, 'hex').toString('base64').replace(/\W/g, '-'),
};

function otherIds(dice) {
  const [shape, make] = dice.pick(Object.entries(ID_SHAPES));
  const [renamed, original] = [new Map(), new Map()];
  const rename = (id) => {
    if (!renamed.has(id)) renamed.set(id, make(dice.hex(), renamed.size));
    original.set(renamed.get(id), id);
    return renamed.get(id);
  };
  const inward = (value, name) =>
    ['_id', 'patient'].includes(name) ? value.replace(/[^/]+$/, (id) => original.get(id) ?? id) : value;
  const outward = (value, key) =>
    key === 'id' || (key === 'reference' && /^\w+\/[^/]+$/.test(value)) ? value.replace(/[^/]+$/, rename) : value;
  return {
    title: `ids become ${shape}`,
    scene: sceneFor(dice.pick(TELLING)),
    layers: [translating(inward, outward)],
    inputs: { patient_ids: rename('example') },
  };
}

function otherDates(dice) {
  const years = 4 * (1 + dice.below(5));
  const moved = (by) => (text) => text.replace(/(?<=^|^[a-z]{2})\d{4}(?=-\d\d-\d\d)/, (year) => `${Number(year) + by}`);
  const layers = [translating(moved(years), moved(-years))];
  return { title: `dates move back ${years} years`, scene: sceneFor(dice.pick(['2.15', '2.19'])), layers };
}

const otherPort = (dice) => ({
  title: 'the server has another port',
  scene: dice.pick([sceneFor('2.15'), sceneFor('2.15'), SMART]),
  isMoved: true,
});

function otherOrder(dice) {
  const reverse = async (asked, next) => {
    const reply = await next(asked);
    reply.body.entry?.reverse();
    return reply;
  };
  const issues = (usual) => usual.toReversed();
  return {
    title: 'resources and errors come in another order',
    scene: sceneFor(dice.pick(TELLING)),
    layers: [reverse],
    issues,
  };
}

const UPGRADE = { wording: 1, isUpgraded: true };

const otherWords = (dice) => ({
  title: 'a newer validator rewords its errors',
  scene: sceneFor(groupOf(dice.pick(Object.keys(KNOWN_ERRORS)))),
  ...UPGRADE,
});

function mendedError(dice) {
  const [type, errors] = dice.pick(Object.entries(KNOWN_ERRORS));
  const error = dice.pick(errors);
  return { title: `the error at ${error.location} is fixed`, scene: sceneFor(groupOf(type)), fixed: [error] };
}

function filledGap(dice) {
  const [type, elements] = dice.pick([
    ['Patient', { communication: [{ language: { text: 'Welsh' } }] }],
    ['Patient', { communication: [{ preferred: true }] }],
    ['Immunization', { statusReason: { text: 'none' } }],
  ]);
  const layers = [editing(type, (resource) => Object.assign(resource, elements))];
  return { title: `${type} gains ${JSON.stringify(elements)}`, scene: sceneFor(groupOf(type)), layers };
}

function newWarning(dice) {
  const [group, level] = [dice.pick(TELLING), dice.pick(['WARNING', 'INFORMATION'])];
  const message = dice.pick([
    "Constraint failed: dom-6: 'A resource should have narrative for robust management'",
    "Error from https://tx.fhir.org/r4: Unknown code 'timeout' in the CodeSystem 'http://loinc.org'",
    'Best Practice Recommendation: in general, all observations should have a performer',
  ]);
  const issues = (usual, { resourceType }) => [...usual, { level, location: `${resourceType}.text`, message }];
  return { title: `a new ${level}: ${message}`, scene: sceneFor(group), issues };
}

const MAKERS = [
  otherIds,
  otherIds,
  otherIds,
  otherDates,
  otherPort,
  otherOrder,
  otherWords,
  mendedError,
  filledGap,
  newWarning,
];

/** Some come with new wording too. */
export function someHarmlessChange(dice) {
  const change = dice.pick(MAKERS)(dice);
  const isReworded = change.wording === undefined && change.scene !== SMART && dice.below(3) === 0;
  return isReworded ? { ...change, title: `${change.title}, and a newer validator rewords`, ...UPGRADE } : change;
}
