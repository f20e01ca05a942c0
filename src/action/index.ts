import { exitAfterOutput } from '../support/cancellation.js';
import { run } from './main.js';

exitAfterOutput(await run());
