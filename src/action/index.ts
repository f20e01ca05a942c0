import { exitAfterOutput } from '../support/cancellation.js';
import { run } from './main.js';

void run().then(exitAfterOutput);
