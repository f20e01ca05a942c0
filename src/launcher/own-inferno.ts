import type { Inferno } from '../inferno/client.js';
import { HOW_TO_START, waitUntilReady } from '../inferno/ready.js';
import type { Versions } from '../inferno/versions.js';
import { Failure, messageOf, type Problem } from '../support/problem.js';
import { type ShellProcess, startShell } from '../support/shell.js';
import { Tail } from '../support/tail.js';
import { duration } from '../support/time.js';
import type { Launcher, LaunchSettings } from './launcher.js';

/** An Inferno that the user runs, or starts with `start-command`. */
export class OwnInferno implements Launcher {
  private readonly failure = new AbortController();
  readonly failed = this.failure.signal;
  readonly logs = new Map<string, Tail>();
  readonly env = {};
  private process: ShellProcess | undefined;
  private isStopped = false;

  constructor(
    private readonly settings: Pick<LaunchSettings, 'startCommand' | 'workingDirectory' | 'readyTimeoutMs'>,
    private readonly say: (line: string) => void,
  ) {}

  async start(inferno: Inferno): Promise<Versions> {
    const { startCommand, workingDirectory, readyTimeoutMs } = this.settings;
    const output = new Tail();
    const withOutput = (message: string): Failure =>
      new Failure(message, {
        hint: `The start command's last output:\n${output.last(30) || '(none)'}`,
        cause: 'inferno',
      });
    if (startCommand) {
      this.logs.set('start-command', output);
      this.process = startShell(startCommand, { cwd: workingDirectory, onLine: output.push.bind(output) });
      // Exit code 0 is no failure: the command may have left Inferno running in the background.
      void this.process.ended.then((failure) => {
        if (failure !== undefined && !this.isStopped) this.failure.abort(withOutput(`start-command ${failure}`));
      });
    }
    try {
      const onWait = (fault: string): void => {
        this.say(`Waiting up to ${duration(readyTimeoutMs)} for Inferno at ${inferno.url}: ${fault}`);
        if (!startCommand) this.say(`If none is starting, ${HOW_TO_START}`);
      };
      return { version: await waitUntilReady(inferno, readyTimeoutMs, { onWait }) };
    } catch (thrown) {
      throw startCommand ? withOutput(messageOf(thrown)) : thrown;
    }
  }

  async stop(): Promise<Problem[]> {
    this.isStopped = true;
    await this.process?.stop();
    return [];
  }
}
