/** Finds the names of some robots in text. */
export class Names {
  readonly #pattern: RegExp;

  constructor(names: readonly string[]) {
    const escaped = names.map((name) => name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
    this.#pattern = new RegExp(`(?<![\\w-])(?:${escaped.join('|') || '(?!)'})(?![\\w-])`, 'g');
  }

  replace(text: string, change: (name: string) => string): string {
    return text.replace(this.#pattern, change);
  }

  /** The text with a number for each name, and the names by their numbers, which go by first mention. */
  anonymous(text: string): { shape: string; mentions: string[] } {
    const mentions: string[] = [];
    const shape = this.replace(text, (name) => {
      if (!mentions.includes(name)) mentions.push(name);
      return `\u{FFFB}${mentions.indexOf(name)}`;
    });
    return { shape, mentions };
  }
}
