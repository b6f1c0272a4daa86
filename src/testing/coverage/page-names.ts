import { join, parse, sep } from 'node:path';

/** Istanbul puts a name into HTML and into links unescaped, and takes a backslash for a slash. */
const UNSAFE = /[<>&"'#?%:\\\p{Cc}]/gu;

/** What Istanbul itself writes beside the pages. */
const REPORT_FILE = /^(?:index\.html|lcov\.info|[\w-]+\.(?:css|js|png))$/;

/** Gives each source a path whose page is its own, also where names that differ in case are one. */
export class PageNames {
  private readonly folders = new Map<string, string>();
  private readonly taken = new Set<string>();

  /** Takes an absolute path. */
  pathFor(path: string): string {
    const { root, dir, base } = parse(path);
    let source = root;
    let folder = root;
    for (const name of dir.slice(root.length).split(sep).filter(Boolean)) {
      source = join(source, name);
      folder = this.folders.get(source) ?? this.claim(folder, name, '');
      this.folders.set(source, folder);
    }
    return this.claim(folder, base, '.html');
  }

  /** `suffix` is what Istanbul will add to the name. */
  private claim(folder: string, wanted: string, suffix: string): string {
    const safe = wanted.replace(UNSAFE, '_');
    for (let number = 1; ; number++) {
      const name = number === 1 ? safe : `${safe}~${number}`;
      const written = (name + suffix).normalize().toUpperCase().toLowerCase();
      if (REPORT_FILE.test(written) || this.taken.has(join(folder, written))) continue;
      this.taken.add(join(folder, written));
      return join(folder, name);
    }
  }
}
