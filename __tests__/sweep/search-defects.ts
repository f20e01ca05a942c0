// A gateway layer for each rule that a follow-up request can prove. Each breaks one sentence of the FHIR search specification.
import { answering, editing, ignoring, outcome, page, resourcesIn } from '../inferno/gateway.js';

/** A layer that gives each parameter the value that `change` makes of it. */
const rewriting = (change) => (asked, next) =>
  next({ ...asked, query: new URLSearchParams([...asked.query].map(([name, value]) => [name, change(value, name)])) });

const bundleOf = (resources, more) => ({
  status: 200,
  body: { resourceType: 'Bundle', type: 'searchset', entry: resources.map((resource) => ({ resource })), ...more },
});

async function union(asked, next) {
  const filters = [...asked.query].filter(([name]) => !/^_(rev)?include$/.test(name));
  if (filters.length < 2 || filters.length < asked.query.size) return next(asked);
  const replies = await Promise.all(filters.map((filter) => next({ ...asked, query: new URLSearchParams([filter]) })));
  return bundleOf([...new Map(replies.flatMap(resourcesIn).map((resource) => [resource.id, resource])).values()]);
}

/** Pages of one resource, whose links keep only the parameters that `keeps`. */
export const paging = (keeps) => async (asked, next) => {
  const offset = Number(asked.query.get('_offset'));
  const query = new URLSearchParams([...asked.query].filter(([name]) => name !== '_offset'));
  const reply = await next({ ...asked, query });
  const found = resourcesIn(reply);
  if (asked.id || reply.body.type !== 'searchset' || found.some(({ resourceType }) => resourceType !== asked.type))
    return reply;
  const kept = new URLSearchParams([...[...query].filter(([name]) => keeps(name)), ['_offset', offset + 1]]);
  const url = `http://${asked.headers.host}/fhir/${asked.type}?${kept}`;
  return bundleOf(found.slice(offset, offset + 1), {
    total: found.length,
    link: offset + 1 < found.length ? [{ relation: 'next', url }] : [],
  });
};

const OPPOSITE = { gt: 'lt', ge: 'le', lt: 'gt', le: 'ge' };
const isTyped = (value) => /^[A-Z]\w+\/[\w.-]+$/.test(value);

/** By rule: the ways to break it, each with the words that name it. */
export const SEARCH_DEFECTS = {
  'reference-form': {
    'a bare id finds nothing': rewriting((value, name) => (name === 'patient' && !isTyped(value) ? 'nobody' : value)),
    'a typed reference finds nothing': rewriting((value) => (isTyped(value) ? `${value}-x` : value)),
  },
  'token-system': {
    'system|code finds nothing': rewriting((value) => (value.includes('|') ? `${value}-x` : value)),
    'a bar is refused': answering(
      ({ query }) => [...query.values()].some((value) => value.includes('|')),
      page(400, 'Invalid character'),
    ),
  },
  or: {
    'only the first of several values counts': rewriting((value) => value.split(/(?<!\\),/)[0]),
    'a comma is part of the value': rewriting((value) => value.replace(/(?<!\\),/g, '-')),
  },
  and: { 'parameters give the union': union },
  comparator: {
    'comparators are reversed': rewriting((value) =>
      value.replace(/^(gt|ge|lt|le)(?=\d{4})/, (prefix) => OPPOSITE[prefix]),
    ),
    'comparators are refused': answering(
      ({ query }) => [...query.values()].some((value) => /^[gl][te]\d{4}/.test(value)),
      outcome(400, 'Bad date.'),
    ),
  },
  'time-zone': {
    'an offset is taken for a date of its own': rewriting((value) =>
      value.replace(/\d{4}(?=-\d\d-\d\dT[\d:.]+[+-]\d\d:\d\d$)/, '2199'),
    ),
    'a plus sign is refused': answering(
      ({ query }) => [...query.values()].some((value) => /T[\d:.]+\+/.test(value)),
      outcome(400, 'Bad date.'),
    ),
  },
  post: {
    'a search by POST is refused': answering(({ method }) => method === 'POST', outcome(405)),
    'a search by POST finds nothing': answering(({ method }) => method === 'POST', bundleOf([])),
  },
  include: { '_include is ignored': ignoring('_include') },
  revinclude: { '_revinclude is ignored': ignoring('_revinclude') },
  paging: { 'a next link loses the filters': paging((name) => name === 'patient') },
  'other-patient': {
    'resources are indexed under the wrong patient': editing(undefined, (resource) => {
      for (const element of ['subject', 'patient'])
        if (resource[element]) resource[element] = { reference: 'Patient/child-example' };
    }),
    'the patient is ignored': ignoring('patient'),
  },
};
