import { type Compiled, compile, constant, type Known, madeOf } from './compile.ts';
import { parseExpression } from './parse.ts';
import { ExpressionError, NAME } from './tokens.ts';
import { toText } from './values.ts';

const MARK = new RegExp(String.raw`\$(?:\$|\(|${NAME}(?:\.${NAME})*)`, 'gu');

/**
 * Compiles text in which `$name`, `$name.field` and `$(expression)` stand for values, and `$$` for a dollar sign.
 * One that is the whole text keeps its type. Among other text it becomes text.
 */
export function compileTemplate(text: string, known: Known): Compiled {
  const parts: Compiled[] = [];
  let done = 0;
  for (const { 0: mark, index } of text.matchAll(MARK)) {
    if (index < done) continue;
    if (index > done) parts.push(constant(text.slice(done, index), 'literal'));
    done = mark === '$(' ? closingOf(text, index) : index + mark.length;
    try {
      parts.push(mark === '$$' ? constant('$', 'literal') : compile(parseExpression(text.slice(index, done)), known));
    } catch (error) {
      throw error instanceof ExpressionError ? new ExpressionError(error.message, error.at + index) : error;
    }
  }
  if (done < text.length || done === 0) parts.push(constant(text.slice(done), 'literal'));
  if (parts.length === 1) return parts[0] as Compiled;
  return madeOf(parts, (lookUp) => parts.map((part) => toText(part.evaluate(lookUp))).join(''));
}

/** The position just after the bracket that closes the `$(` at `start`. */
function closingOf(text: string, start: number): number {
  let depth = 0;
  for (const { 0: found, index } of text.slice(start).matchAll(/'[^']*'|"[^"]*"|[()]/g)) {
    if (found === '(') depth += 1;
    if (found === ')' && --depth === 0) return start + index + 1;
  }
  throw new ExpressionError('"$(" is never closed. Add ")".', start);
}
