// Writes the table of options into action.yml and the manual.
import { stringify } from 'yaml';
import { describeOption, OPTION_GROUPS } from '../src/support/option-table.js';

function inputOf(row) {
  const unlisted = row.otherwise ?? (row.hidesDefault && row.default);
  const description = `${describeOption(row)}${unlisted ? ` Defaults to ${unlisted}.` : ''}`;
  return { description, default: row.hidesDefault ? undefined : row.default };
}

export function withInputs(manifest) {
  const groups = Object.entries(OPTION_GROUPS).map(([title, rows]) => {
    const inputs = Object.fromEntries(Object.entries(rows).map(([name, row]) => [name, inputOf(row)]));
    return `# ${title}\n${stringify(inputs, { lineWidth: 0 })}`.replace(/^(?=.)/gm, '  ');
  });
  return manifest.replace(/(?<=^inputs:\n)[^]*?(?=^outputs:)/m, () => `${groups.join('\n')}\n`);
}

/** Words that Markdown would misread are set as code. */
const asMarkdown = (text) =>
  text.replace(/(?<=^| )(?:[^ "]*[*$_][^ ]*?|user:password@)(?=[.,]?(?: |$))/g, '`$&`').replace('"*"', '`*`');

export function withOptionTables(page) {
  const tables = Object.entries(OPTION_GROUPS).map(([title, rows]) => {
    const lines = Object.entries(rows).map(([name, row]) => {
      const label = row.see ? `[\`${name}\`](${row.see.replace('action.md', '')})` : `\`${name}\``;
      const fallback = row.default ? `\`${row.default}\`` : asMarkdown(row.otherwise ?? '');
      return `| ${label} | ${fallback} | ${asMarkdown(describeOption(row))} |`;
    });
    return [`### ${title}`, '', '| Input | Default | Meaning |', '| - | - | - |', ...lines, ''].join('\n');
  });
  return page.replace(/^### [^]*?(?=^## Outputs)/m, () => `${tables.join('\n')}\n`);
}
