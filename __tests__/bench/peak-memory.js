import { writeSync } from 'node:fs';

process.on('exit', () => writeSync(2, `peak memory ${process.resourceUsage().maxRSS}\n`));
