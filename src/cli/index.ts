import { exitAfterOutput } from '../support/cancellation.js';
import { main } from './program.js';

// A reader such as `head` may leave early.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
void main(process.argv.slice(2)).then(exitAfterOutput);
