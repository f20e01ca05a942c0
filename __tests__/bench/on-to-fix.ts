// What the list of causes costs. It gives rows of [measure, figure, target, whether it holds].
import { statSync } from 'node:fs';
import { causesOf } from '../../src/diagnosis/causes/causes.js';
import { evidenceOf } from '../../src/diagnosis/evidence/evidence.js';
import { Inferno } from '../../src/inferno/client.js';
import { SuiteTree } from '../../src/inferno/tree.js';
import { withExchanges } from '../../src/job/exchanges.js';
import { addressesIn } from '../../src/report/html/addresses.js';
import { toFixBlock } from '../../src/report/html/to-fix.js';
import { toFixSection } from '../../src/report/markdown/to-fix.js';
import { summarize } from '../../src/report/summary/summary.js';
import { Secrets } from '../../src/support/secrets/secrets.js';
import { rankCauses } from '../../src/verdict/to-fix.js';
import { installRuby } from '../inferno/ruby.js';
import { serveUsCore } from '../inferno/us-core.js';
import { Project } from '../support/project.js';
import { SCRIPT } from '../support/scripts.js';
import { atMost, clocked, medians, seconds } from './measure.js';
import { timePage } from './page.js';

/** The suite's groups and the results, `count` times over, under ids of their own. */
function copies(count, suite, results) {
  const all = (value) =>
    Array.from({ length: count }, (_, copy) =>
      JSON.parse(JSON.stringify(value).replaceAll(`"${suite.id}-`, `"${suite.id}-${copy}`)),
    ).flat();
  const [tree, many] = [new SuiteTree({ ...suite, test_groups: all(suite.test_groups) }), all(results)];
  return clocked(() => rankCauses(causesOf(evidenceOf(many, tree), tree)));
}

export async function tofix() {
  const usCore = await serveUsCore(installRuby());
  const project = new Project({ [SCRIPT]: usCore.script }, { INFERNO_BASE_URL: usCore.url });
  const measure = async () => {
    const { report } = await project.run();
    const [session] = report.scripts[0].sessions;
    const inferno = new Inferno(new URL(usCore.url), { budgetMs: 60_000 });
    const [{ test_suite: suite }, results] = [await inferno.session(session.id), await inferno.results(session.id)];
    const [one, ten] = [copies(1, suite, results), copies(10, suite, results)];
    const tree = new SuiteTree(suite);
    const causes = causesOf(evidenceOf(results, tree), tree);
    // Once each first, so that neither is timed while it is compiled.
    await Promise.all([one(), ten()]);
    const figures = await medians({
      one,
      ten,
      evidence: clocked(() => withExchanges({ report: session, causes }, inferno, new Secrets(), () => true)),
      render: clocked(() => {
        const { fixes } = summarize(report);
        return [toFixBlock(fixes, report, { accept: [] }, addressesIn(report)), toFixSection(fixes, report, {})];
      }),
    });
    return { ...figures, whole: report.durationMs };
  };
  const { one, ten, evidence, render, whole } = await measure().finally(usCore.stop);

  const page = project.path('inferno-report/report.html');
  const [share, megabytes, { open }] = [
    (one.ms + evidence.ms + render.ms) / whole,
    statSync(page).size / 1e6,
    await timePage(page),
  ];
  return [
    [
      '"What to fix first" on US Core: its share of the run',
      `${(100 * share).toFixed(1)}%`,
      'at most 3%',
      share <= 0.03,
    ],
    [
      'The same: its page',
      `${megabytes.toFixed(1)} MB, open in ${seconds(open)}`,
      'under 2 MB and 1 s',
      megabytes < 2 && open < 1000,
    ],
    atMost('The same: ranking ten times the results', ten.rounds.ms, one.rounds.ms, 12),
  ];
}
