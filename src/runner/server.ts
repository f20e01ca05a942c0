import type { Inferno } from '../inferno/client.js';
import { waitUntilReady } from '../inferno/ready.js';
import type { ScriptLog } from '../orchestrator/script-log.js';
import { error, toProblem, type Problem } from '../support/problem.js';
import { startShell, type ShellProcess } from '../support/shell.js';
import { Tail } from '../support/tail.js';
import type { Settings } from './settings.js';

/** The Inferno of one run: started by `start-command` if there is one, and awaited once, when first needed. */
export class Server {
  /** Aborts when the start command fails. */
  readonly died = new AbortController();
  private readonly output = new Tail();
  problem: Problem | undefined;
  version: string | undefined;
  private process: ShellProcess | undefined;
  private answer: Promise<boolean> | undefined;
  private stopping = false;

  constructor(private readonly settings: Settings) {}

  /** Whether the user said where Inferno is, or how to start it. */
  get isNamed(): boolean {
    return this.settings.urlGiven || this.settings.startCommand !== undefined;
  }

  /** By name, and not yet redacted. */
  logs(): [string, string][] {
    return this.settings.startCommand ? [['start-command', this.output.toString()]] : [];
  }

  ready(inferno: Inferno, log: ScriptLog): Promise<boolean> {
    return (this.answer ??= this.start(inferno, log.write.bind(log))).then(
      (answers) => answers && !this.died.signal.aborted,
    );
  }

  private lastOutput(): string {
    return `The start command's last output:\n${this.output.last(30) || '(none)'}`;
  }

  private async start(inferno: Inferno, say: (line: string) => void): Promise<boolean> {
    const { startCommand, workingDirectory, readyTimeoutMs } = this.settings;
    if (startCommand) {
      this.process = startShell(startCommand, { cwd: workingDirectory, onLine: this.output.push.bind(this.output) });
      // Exit code 0 is no failure: the command may have left Inferno running in the background.
      void this.process.ended.then((failure) => {
        if (failure === undefined || this.stopping) return;
        this.problem = error(`start-command ${failure}`, { hint: this.lastOutput(), cause: 'inferno' });
        this.died.abort();
      });
    }
    try {
      this.version = await waitUntilReady(inferno, readyTimeoutMs, () => {
        say(`Waiting for Inferno at ${inferno.url}`);
      });
      return true;
    } catch (thrown) {
      if (!inferno.patience.signal?.aborted)
        this.problem = { ...toProblem(thrown), ...(startCommand && { hint: this.lastOutput() }) };
      return false;
    }
  }

  async stop(): Promise<void> {
    this.stopping = true;
    await this.process?.stop();
  }
}
