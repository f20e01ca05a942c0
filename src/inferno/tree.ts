import { suggest } from '../support/nearest.js';
import { Failure, type Details } from '../support/problem.js';
import { listed } from '../support/text.js';
import { Lineage } from './lineage.js';
import type { InputDefinition, NamedValue, RunnableJson, RunnableRef, Suite } from './types.js';

export interface Runnable {
  kind: 'suite' | 'group' | 'test';
  id: string;
  shortId?: string;
  title: string;
  shortTitle?: string;
  description?: string;
  requirementIds: string[];
  optional: boolean;
  userRunnable: boolean;
  inputs: InputDefinition[];
  outputs: NamedValue[];
  parent?: Runnable;
  children: Runnable[];
}

export const refTo = ({ kind, id }: Runnable): RunnableRef =>
  kind === 'test' ? { test_id: id } : kind === 'group' ? { test_group_id: id } : { test_suite_id: id };

export const label = ({ shortId, id, title }: Runnable): string => `${shortId ?? id} (${title})`;

/** The runnable and everything under it. */
export const family = (runnable: Runnable): Runnable[] => [runnable, ...runnable.children.flatMap(family)];

export const ancestors = ({ parent }: Runnable): Runnable[] => (parent ? [parent, ...ancestors(parent)] : []);

/** It is optional itself, or under an optional group. */
export const isOptional = (runnable?: Runnable): boolean =>
  runnable !== undefined && (runnable.optional || isOptional(runnable.parent));

function build(json: RunnableJson, kind: Runnable['kind'], parent?: Runnable): Runnable {
  const runnable: Runnable = {
    kind,
    id: json.id,
    shortId: json.short_id,
    title: json.title ?? json.id,
    shortTitle: json.short_title ?? undefined,
    description: json.description ?? undefined,
    requirementIds: json.verifies_requirements ?? [],
    optional: json.optional ?? false,
    userRunnable: json.user_runnable ?? true,
    inputs: json.inputs ?? [],
    outputs: json.outputs ?? [],
    parent,
    children: [],
  };
  runnable.children = [
    ...(json.test_groups ?? []).map((group) => build(group, 'group', runnable)),
    ...(json.tests ?? []).map((test) => build(test, 'test', runnable)),
  ];
  return runnable;
}

export class SuiteTree {
  readonly root: Runnable;
  readonly all: Runnable[];
  readonly lineage: Lineage;
  private readonly ids: Map<string, Runnable>;

  constructor(suite: Suite) {
    this.root = build(suite, 'suite');
    this.all = family(this.root);
    this.ids = new Map(this.all.map((runnable) => [runnable.id, runnable]));
    this.lineage = new Lineage(new Map(this.all.map(({ id, parent }) => [id, parent?.id])));
  }

  byId(id: string): Runnable | undefined {
    return this.ids.get(id);
  }

  /** As `last_completed` names one: `suite`, a full id or a short id. */
  named(name: string): Runnable | undefined {
    return name === 'suite' ? this.root : (this.byId(name) ?? this.all.findLast(({ shortId }) => shortId === name));
  }

  /** As `start_run` names one, which may also be by the end of its id. */
  matching(name: string): Runnable[] {
    const wanted = name === 'suite' ? this.root.id : name;
    return this.all.filter(({ id, shortId }) => id === wanted || shortId === wanted || id.endsWith(`-${wanted}`));
  }

  toRun(name: string, at?: Details): Runnable {
    const [first, ...others] = this.matching(name);
    if (!first) throw this.notFound(name, at);
    if (others.length === 0) return first;
    const hint = `It fits ${[first, ...others].slice(0, 10).map(label).join(', ')}.`;
    throw new Failure(`"${name}" names more than one test or group in suite ${this.root.id}`, { ...at, hint });
  }

  /** What the suite has in place of a short id that it lacks. Digits that are near say nothing of what was meant. */
  private listBeside(shortId: string): string {
    const parent = this.all.findLast(
      (group) => group.children.length > 0 && shortId.startsWith(`${group.shortId ?? ''}.`),
    );
    const children = (parent ?? this.root).children.map(label);
    return `${parent ? label(parent) : 'The suite'} has ${listed(children, 12)}.`;
  }

  notFound(name: string, at?: Details): Failure {
    const unpadded = (id = ''): string => id.replace(/\b0+\B/g, '');
    const [tail] = this.matching(name);
    const near = this.all.find(({ shortId }) => unpadded(shortId) === unpadded(name));
    const inTheSameForm = ({ id }: Runnable): string => (name.includes('-') ? id : id.replace(/.*-/, ''));
    let hint = /^[\d.]+$/.test(name) ? this.listBeside(name) : suggest(name, this.all.map(inTheSameForm));
    if (tail) hint = `Write the full id ${tail.id}, or ${label(tail)}.`;
    else if (near) hint = `Did you mean ${label(near)}?`;
    return new Failure(`no test or group "${name}" in suite ${this.root.id}`, { ...at, hint });
  }
}

/** How reports name a runnable, which the suite may no longer have. */
export function namesOf(id: string, tree: SuiteTree | undefined): { id: string; shortId: string; title: string } {
  const runnable = tree?.byId(id);
  return { id, shortId: runnable?.shortId ?? '', title: runnable?.title ?? id };
}

export const lineageOf = (tree: SuiteTree | undefined): Lineage => tree?.lineage ?? new Lineage();
