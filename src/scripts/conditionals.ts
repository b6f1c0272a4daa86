import { commandError } from './command-arguments.js';

interface Branch {
  /**
   * `waiting` until a branch is taken, and `done` after that or inside a branch that is skipped.
   */
  state: 'taken' | 'waiting' | 'done';
  hasElse: boolean;
}

export const CONDITIONAL_COMMANDS = ['if', 'elif', 'else', 'endif'];

/** The open `\if` blocks of one script. */
export class Conditionals {
  private readonly open: Branch[] = [];

  get isSkipping(): boolean {
    return this.open.length > 0 && this.open[this.open.length - 1].state !== 'taken';
  }

  /** `test` is called only if its answer matters. If `test` throws, the branch is not taken. */
  apply(command: string, test: () => boolean): void {
    if (command === 'if')
      this.open.push({ state: this.isSkipping ? 'done' : 'waiting', hasElse: false });
    const branch = this.open.at(-1);
    if (!branch) throw commandError(`\\${command}: no matching \\if`);
    if (command === 'endif') {
      this.open.pop();
      return;
    }
    if (branch.hasElse) throw commandError(`\\${command}: cannot occur after \\else`);
    branch.hasElse = command === 'else';
    if (branch.state !== 'waiting') branch.state = 'done';
    else if (branch.hasElse || test()) branch.state = 'taken';
  }

  requireClosed(): void {
    if (this.open.length > 0) throw commandError('reached EOF without finding closing \\endif(s)');
  }
}
