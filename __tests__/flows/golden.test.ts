// The words of one comment and one page, in files that a person can read in a diff. `npm test -- -u` writes them anew.
import { expect, it } from 'vitest';
import { SERVER, setUpAction } from '../support/acting.js';
import { realInferno, useInferno } from '../support/servers.js';

const inferno = useInferno();

const steady = (text) =>
  text
    .replace(/http:\/\/(localhost|127\.0\.0\.1):\d+/g, 'http://HOST')
    .replace(/\d+(\.\d+)? m?s\b/g, 'TIME')
    .replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, 'UUID')
    .replace(/\d{8}_\d{6}/g, 'STAMP');

/** What a reader sees with everything unfolded, but for the replies' headers. */
const wordsOf = (html) =>
  html
    .replace(/<(style|script|title)>[^]*?<\/\1>/g, '')
    .replace(/<\/(p|li|tr|h\d|summary|div|pre|caption|label)>|<br>/g, '\n')
    .replace(/<\/t[dh]>/g, ' | ')
    .replace(/<[^>]*>/g, '')
    .replace(/&(lt|gt|quot|amp);/g, (_, name) => ({ lt: '<', gt: '>', quot: '"', amp: '&' })[name])
    .replace(/^date: .*/gim, 'date: NOW')
    .replace(/\s*\n/g, '\n');

it('a regression beside known failures reads as the golden files do', async (context) => {
  context.skip(Boolean(realInferno()), "the simulator's headers are in the files");
  const { github, act } = await setUpAction(inferno);
  await inferno.regress();
  const { outputs } = await act({ scripts: SERVER, 'fail-on': 'regression' });
  const page = github.download(outputs['artifact-id'])['report.html'];
  await expect(steady(github.comments[0].body.replace(/<!--.*-->\n/g, ''))).toMatchFileSnapshot('../golden/comment.md');
  await expect(steady(wordsOf(page))).toMatchFileSnapshot('../golden/page.txt');
});
