import { FIX_KINDS } from '../causes/need.js';
import { PARTS } from '../comparer/items.js';
import { KINDS } from '../comparer/kinds.js';
import type { Schema } from '../script/schema-parts.js';
import { CAUSES, OUTAGES } from '../support/problem.js';
import { FAIL_ON, OUTCOMES } from './report.js';

const text = (description: string): Schema => ({ type: 'string', description });
const count = (description: string): Schema => ({ type: 'integer', minimum: 0, description });
const list = (items: Schema, description?: string): Schema => ({ type: 'array', items, description });
const ref = (name: string): Schema => ({ $ref: `#/definitions/${name}` });

/** Later releases may add properties. */
const object = (required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema => ({
  type: 'object',
  required: Object.keys(required),
  properties: { ...required, ...optional },
});

const runnable = {
  id: text('The full id.'),
  shortId: text('Empty for a suite, and for a test that the suite no longer has.'),
  title: text('The title, or else the id.'),
};

const problem = object(
  { severity: { enum: ['error', 'warning'] }, message: text('What is wrong.') },
  {
    hint: text('What to do about it.'),
    file: text('Absent, the problem is in the script.'),
    line: count('From 1.'),
    column: count('From 1.'),
    length: count('Of the part at fault.'),
    source: text('The text of the line.'),
    unusedInput: text('The key of a workflow input that no run declared.'),
    cause: {
      enum: CAUSES,
      description:
        '"inferno" marks a fault of Inferno, and "validator" one of its validator or FHIRPath service, "terminology" one of the terminology server, and "server" a server under test that could not be judged.',
    },
  },
);

const fixKind = {
  enum: FIX_KINDS,
  description:
    'defect: the server must change. data: the tested patients lack something. input: the script must change.',
};

const change = object(
  { part: { enum: PARTS }, count: count('How often the result has this change.') },
  { expected: text('Normalized. Absent for added text.'), actual: text('Normalized. Absent for removed text.') },
);

const difference = object(
  { ...runnable, kind: { enum: KINDS }, changes: list(change) },
  {
    expected: text('The expected status.'),
    actual: text('The actual status.'),
    whatIsNew: list({ type: 'string' }, 'For a failure that changed: what is not shown to be harmless.'),
    rewordedBecause: text(
      'For a known failure that is harmless only as a rewording: why the tools may have reworded it.',
    ),
    moreResources: count('For more-errors that are all known ones: how many more resources have them.'),
    foldedUnder: text('For a group that changed only because of a test under it, the id of that test.'),
    line: count('The line of the step that ran it.'),
    group: text('The short id and title of the group that it is in.'),
    followsFrom: text("For a test that was only skipped because another got worse, that test's id."),
    cause: object(
      { title: text('For a test that got worse: what is wrong.'), kind: fixKind },
      { detail: text('What this test says, where the title cannot speak for all.') },
    ),
    failedRequest: object(
      { request: text('The request that explains its failure, shortened.') },
      { status: count('Absent when no reply came.') },
    ),
    description: text('For a test that got worse: what it checks, in Markdown, from the suite.'),
    requirements: list(
      object({ id: text('In its guide.') }, { text: text('From the suite.') }),
      'For a test that got worse: those that it verifies.',
    ),
    isNoise: { type: 'boolean', description: 'The suggested rules remove it.' },
  },
);

const httpMessage = object(
  { headers: list(object({ name: text('As sent.'), value: text('Redacted.') })) },
  { body: text('Redacted. JSON is laid out.'), length: count('Of the whole body, when not all of it is here.') },
);

const exchange = object(
  { verb: text('In capitals.'), url: text('Redacted.'), request: httpMessage, reply: httpMessage },
  { id: text("Inferno's id."), status: count('Absent when no reply came.') },
);

const tally = object({ passed: count('Tests.'), total: count('Tests that were not omitted.') });
const score = object({ required: tally, optional: tally });

const listedResult = object(
  { ...runnable, result: text('Its status.'), optional: { type: 'boolean' } },
  {
    isGroup: { type: 'boolean', description: 'A group or the suite.' },
    requirements: list({ type: 'string' }, 'The ids of those that it verifies.'),
    parentId: text('Of its group, where its own id does not start with that.'),
  },
);

const failingTest = object(
  {
    ...runnable,
    result: text('Its status.'),
    requests: list({ type: 'string' }),
    requestCount: count('Of all its requests.'),
  },
  {
    message: text('Its result message.'),
    requestId: text('The id of the exchange that shows the fault. Another test may have sent it.'),
    resource: object(
      { label: text('Its type and id.'), text: text('The JSON of the resource that the test finds fault with.') },
      {
        error: text('The validation error. Absent for a resource that lacks must-support elements.'),
        markedLines: object({ first: count('From 1: the element that the error names.'), last: count('Its end.') }),
        sliceRules: list({ type: 'string' }, 'What the suite or the messages say that a slice needs.'),
      },
    ),
    exchanges: list(
      exchange,
      "For a test that got worse, those of its requests that fit the budget. For a cause's example, one.",
    ),
  },
);

const toFix = object(
  {
    title: text('What is wrong, and what to do where the results tell.'),
    required: count('The required tests that it holds back.'),
    optional: count('The optional ones.'),
    tests: list({ type: 'string' }, 'Their short ids.'),
  },
  {
    kind: fixKind,
    details: list(
      object({ place: text('Its group or title.'), test: text('Its short id.'), text: text('In brief.') }),
      'What each test says, where they differ.',
    ),
    example: object(
      { test: text('The one that shows it best.') },
      { requestId: text("Inferno's id of the request that shows the fault.") },
    ),
    missing: list(
      object({
        profile: text('As the suite names it.'),
        test: text('Its short id.'),
        elements: list({ type: 'string' }),
      }),
      'Must-support elements that no resource has.',
    ),
  },
);

const allowed = object(
  { reason: text('As in the script.'), tests: list(object({ ...runnable, result: text('Its status.') })) },
  { until: text('Its last day.'), line: count('In the script.') },
);

const session = object(
  {
    name: text('As in the script.'),
    id: text("Inferno's id."),
    url: text("The session in Inferno's UI."),
    expectedFile: text('Relative to the workspace.'),
    counts: { type: 'object', additionalProperties: count('Tests with this status.') },
    failingTests: list(failingTest),
    differences: list(ref('difference'), 'Regressions first.'),
    suggestedRules: list(
      { type: 'string' },
      'Lines for normalized_strings that remove the differences that are noise.',
    ),
  },
  {
    expectedDigest: text('With a proposal: of the expected file as the run read it, or "none".'),
    expectedReason: text('Why an alternate expected file was chosen.'),
    expectsPass: { type: 'boolean', description: '"expect: pass" stands in place of the expected file.' },
    outage: { enum: OUTAGES, description: 'Whose fault it is that the server was not judged.' },
    cautions: list({ type: 'string' }, 'What to know before trusting the results.'),
    isOverdue: { type: 'boolean', description: 'A failure in the baseline has outlived its allow entry.' },
    results: list(listedResult, "Every result, in the suite's order."),
    requirementTexts: list(object({ id: text('As results list it.'), text: text('In Markdown.') })),
    toFix: list(toFix, 'For a session that was judged whole: each test that did not pass, under one cause.'),
    chosen: list(
      object({ test: text('Its short id.'), result: text('Its status.') }, { expected: text('In the expected file.') }),
      'In a partial run: the chosen tests.',
    ),
    upgrades: list({ type: 'string' }, 'Each tool that has another version than in the expected file.'),
    againstBase: {
      ...object({ differences: list(ref('difference')), score, scoreBefore: score }),
      description: "Where the change under test touches the expected file: that file against the base branch's.",
    },
    score,
    scoreBefore: { ...score, description: 'In the expected file.' },
    allowed: list(allowed, 'The allow entries that were used.'),
    messagesLeftOut: count('By message_types and ignore_messages.'),
    matched: { type: 'boolean', description: 'Absent when nothing was compared.' },
    actualFile: text('In the report folder.'),
    csvFile: text('In the report folder.'),
    proposedFile: text('In the report folder: an expected file that these results match.'),
  },
);

const step = object(
  {
    session: text('The session that matched.'),
    state: text('The state that matched.'),
    action: text('What was done.'),
    polledMs: count('When polling for the state began.'),
    matchedMs: count('When it matched.'),
    endedMs: count('When the action was through.'),
  },
  { line: count('In the script.') },
);

const attempt = {
  outcome: { enum: OUTCOMES, description: 'The first four count as passing.' },
  durationMs: count('Of this attempt.'),
  problems: list(ref('problem')),
  sessions: list(ref('session')),
  steps: list(ref('step'), 'Times count from the start of the script.'),
};

const script = object(
  { path: text('Relative to the workspace.'), ...attempt },
  {
    ending: text('How far the steps got: finished, broke-off, invalid, failed, timeout or cancelled.'),
    digest: text('Of the script as the run read it.'),
    only: list({ type: 'string' }, 'In a partial run: the ids that it was for.'),
    flags: list(
      object({
        name: { type: 'string', pattern: '^[a-z][a-z-]*$' },
        value: text('<SECRET:NAME> stands for an environment variable.'),
      }),
      'For a script with differences or causes: the flags with which the CLI runs it in the same way.',
    ),
    job: text('The GitHub job that ran it, with its matrix values.'),
    checkout: object(
      { folder: text('Where in the workspace its repository lay.') },
      { repository: text('As owner/name.') },
    ),
    logFile: text('In the report folder.'),
    screenshots: list(text('In the report folder: the page on which a browser step failed.')),
    earlierAttempts: list(object(attempt), 'The failed attempts before this one.'),
  },
);

const positive = { type: 'integer', minimum: 1, maximum: 10_000 };

export const reportSchema: Schema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'inferno-regression report',
  ...object(
    {
      version: { const: 1 },
      conclusion: { enum: ['success', 'failure'] },
      mode: { enum: ['run', 'check'] },
      failOn: { enum: FAIL_ON },
      durationMs: count('Of the run, or of its longest shard.'),
      problems: list(ref('problem'), 'Of the run as a whole. An error here fails it.'),
      scripts: list(script),
    },
    {
      partial: { type: 'boolean', description: 'Only some tests were run and compared.' },
      inferno: object(
        { url: text('The base URL.'), version: text('Of inferno_core.') },
        {
          kits: list(
            object({ name: text('The gem.'), version: text('As installed.') }),
            'Those that kit started, and those that they bring along.',
          ),
          isServed: { type: 'boolean', description: 'serve started it, so it outlasts the run.' },
          validator: text("The version of the validator's wrapper."),
          terminologyServer: text('What terminology-server set: a URL, or "none".'),
        },
      ),
      base: object(
        {
          name: text('The branch that the baselines were compared with.'),
          notes: list(
            object({ file: text('Relative to the workspace.'), message: text("It continues the file's name.") }),
            'Deleted scripts and baselines, and scripts that compare less.',
          ),
        },
        { unreadable: text('Why some of it could not be read.') },
      ),
      job: object({
        key: text('The same in each attempt of the GitHub job that wrote the report.'),
        attempt: positive,
        runner: text("The runner's name."),
        at: text('When it was written.'),
      }),
      shard: object({
        index: positive,
        total: positive,
        scripts: count('In all the shards.'),
        digest: text('Of their paths.'),
      }),
    },
  ),
  definitions: { problem, session, step, difference },
};
