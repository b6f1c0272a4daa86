import { createInterface, type Interface } from 'node:readline';
import { complete } from './completion.js';
import { History, HISTORY_SIZE } from './history.js';
import type { Input, Prompt, Words } from './messages.js';

/** The line editor. Lines that are typed or pasted while a statement runs wait their turn. */
export class LineEditor {
  private readonly history = new History();
  private readonly readline: Interface;
  private readonly typedAhead: Input[] = [];
  private words: Words = { commands: [], relations: [], routines: [], columns: [] };
  /** The prompt that awaits an answer, or `undefined` while the engine is busy. */
  private waiting: Prompt | undefined = undefined;

  constructor(
    private readonly send: (input: Input) => void,
    private readonly cancel: () => void,
  ) {
    this.readline = createInterface({
      input: process.stdin,
      output: process.stdout,
      prompt: '',
      history: this.history.entries,
      historySize: HISTORY_SIZE,
      completer: (line: string) => complete(line, this.words),
    })
      .on('line', (text) => this.receive({ kind: 'line', text }))
      .on('SIGINT', () => this.interrupt())
      .on('SIGCONT', () => this.readline.prompt(true))
      .on('close', () => {
        if (this.waiting) process.stdout.write('\\q\n');
        this.receive({ kind: 'end' });
      });
  }

  ask(prompt: Prompt): void {
    this.words = prompt.words ?? this.words;
    if (prompt.state === '=') this.history.endStatement();
    this.waiting = prompt;
    const input = this.typedAhead.shift();
    if (input) return this.receive(input);
    this.readline.setPrompt(prompt.text);
    this.readline.prompt(true);
  }

  interrupt(): void {
    this.readline.write(null, { ctrl: true, name: 'e' });
    process.stdout.write('^C\n');
    this.readline.setPrompt('');
    this.readline.write(null, { ctrl: true, name: 'u' });
    this.typedAhead.length = 0;
    if (this.waiting) this.receive({ kind: 'interrupt' });
    else this.cancel();
  }

  close(): void {
    this.waiting = undefined;
    this.readline.close();
  }

  private receive(input: Input): void {
    if (!this.waiting) {
      this.typedAhead.push(input);
      return;
    }
    if (input.kind === 'line') this.history.add(input.text, this.waiting.state);
    this.waiting = undefined;
    this.readline.setPrompt('');
    this.send(input);
  }
}
