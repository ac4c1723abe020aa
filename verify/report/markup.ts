/** Text that is markup already. Anything else that is put into `markup` stays text. */
export class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

type Content = Markup | string | number | false | undefined | readonly Content[];

/** A template for HTML, SVG or XML, which escapes all that it is given. */
export const markup = (literals: TemplateStringsArray, ...parts: Content[]): Markup =>
  new Markup(literals.reduce((text, literal, index) => text + render(parts[index - 1]) + literal));

function render(part: Content): string {
  if (part instanceof Markup) return part.text;
  if (part === false || part === undefined) return '';
  if (typeof part === 'number') return String(Number(part.toFixed(3)));
  if (typeof part !== 'string') return part.map(render).join('');
  return (
    part
      .replace(/[<>&"'\n\t]/g, (character) => `&#${character.charCodeAt(0)};`)
      // XML 1.0 cannot hold these, even escaped.
      .replace(
        /[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu,
        (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
      )
  );
}
