import type { CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { completeFromSchema, xmlLanguage } from '@codemirror/lang-xml';
import { yaml } from '@codemirror/lang-yaml';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { lintGutter } from '@codemirror/lint';
import { EditorState, type Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { basicSetup } from 'codemirror';
import { completionsAt, wordsFor } from '../text/completions.ts';
import { isXmlFile } from '../text/picture.ts';
import type { Vocabulary } from '../text/vocabulary.ts';

interface Known {
  readonly vocabulary: Vocabulary | undefined;
  readonly places: readonly string[];
}

const tinted = (colour: string, share: number): string => `color-mix(in srgb, var(--${colour}) ${share}%, transparent)`;
const underlined = (colour: string) => ({ background: 'none', textDecoration: `underline wavy var(--${colour})` });
const dot = (colour: string) => ({
  content: 'normal',
  borderRadius: '50%',
  scale: '0.6',
  background: `var(--${colour})`,
});

// CodeMirror's own marks are pictures in data URLs, which the page's policy forbids.
const THEME = EditorView.theme({
  '&': { height: '100%', color: 'var(--text)' },
  '&.cm-focused': { outline: '2px solid var(--tone)', outlineOffset: '-2px' },
  '.cm-scroller': { font: '12px / 1.6 ui-monospace, "DejaVu Sans Mono", Consolas, monospace' },
  '.cm-cursor': { borderLeftColor: 'var(--text)' },
  '.cm-gutters': { border: 'none', background: 'var(--ground)', color: 'var(--muted)' },
  '.cm-activeLine, .cm-activeLineGutter': { background: 'var(--group)' },
  '.cm-selectionBackground': { background: `${tinted('tone', 16)} !important` },
  '.cm-selectionMatch': { background: 'none' },
  '.cm-tooltip, .cm-panels': { border: '1px solid var(--edge)', background: 'var(--raised)', color: 'var(--text)' },
  '.cm-completionIcon': { display: 'none' },
  '.cm-lintRange-error': underlined('failure'),
  '.cm-lintRange-warning': underlined('paused'),
  '.cm-lint-marker-error': dot('failure'),
  '.cm-lint-marker-warning': dot('paused'),
});

const COLOURS = HighlightStyle.define([
  { tag: [tags.propertyName, tags.definition(tags.propertyName), tags.tagName], color: 'var(--tone-0)' },
  { tag: tags.attributeName, color: 'var(--tone-2)' },
  { tag: [tags.string, tags.attributeValue], color: 'var(--success)' },
  { tag: tags.comment, color: 'var(--muted)', fontStyle: 'italic' },
]);

function completeYaml(
  { state, pos, explicit }: CompletionContext,
  { vocabulary, places }: Known,
): CompletionResult | null {
  // Only a word that has begun is completed unasked, since an open list would take the Enter that ends a line.
  if (!vocabulary || !(explicit || /[\p{L}%$]-?$/u.test(state.sliceDoc(Math.max(0, pos - 2), pos)))) return null;
  const { from, options } = completionsAt(state.doc.toString(), pos, vocabulary, places);
  const isWhole = !explicit && options.some(({ label, apply = label }) => apply === state.sliceDoc(from, pos));
  return isWhole ? null : { from, options };
}

function completeXml(context: CompletionContext, { vocabulary, places }: Known) {
  const elements = (vocabulary?.types ?? []).map(({ name, summary, ports }) => ({
    ...{ name, completion: { info: summary } },
    attributes: ports.map((port) => ({
      name: port.name,
      values: wordsFor(port, places),
      completion: { info: port.description },
    })),
  }));
  return completeFromSchema(elements, [{ name: 'name', global: true }])(context);
}

/** How a file's text is shown and completed. */
export function textExtensions(name: string, known: () => Known): Extension {
  const isXml = isXmlFile(name);
  const autocomplete = (context: CompletionContext) => (isXml ? completeXml : completeYaml)(context, known());
  return [
    basicSetup,
    isXml ? xmlLanguage : yaml(),
    lintGutter(),
    THEME,
    syntaxHighlighting(COLOURS),
    EditorState.phrases.of({ Accept: 'Mine', Reject: "The disk's" }),
    EditorState.languageData.of(() => [{ autocomplete }]),
    EditorView.contentAttributes.of({ 'aria-label': `The text of ${name}` }),
  ];
}
