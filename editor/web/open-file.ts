import { isolateHistory, redo, undo } from '@codemirror/commands';
import { type Diagnostic, forEachDiagnostic, setDiagnostics } from '@codemirror/lint';
import { unifiedMergeView } from '@codemirror/merge';
import { Compartment, type StateEffect } from '@codemirror/state';
import { EditorView, type ViewUpdate } from '@codemirror/view';
import type { Problem } from '../../core/files/problem.ts';
import { orNothing } from '../../core/values/plain-data.ts';
import type { Analysis } from '../protocol.ts';
import { Refusal, type Span } from '../text/lines.ts';
import { allNodes, indexAt, type OutlineNode } from '../text/outline.ts';
import { type Picture, pictureOf } from '../text/picture.ts';
import { marked } from '../text/problems.ts';
import { changesBetween, editable, storable } from './line-ends.ts';
import { textExtensions } from './text-extensions.ts';

/** Pixels of text that stay in view round what is selected. */
const SCROLL_MARGIN = 120;

/** What a file needs of the page. */
interface Host {
  readonly analysis: Analysis;
  readonly places: readonly string[];
  checkSoon(): void;
  update(change?: { notice?: string; tab?: 'file' }): void;
}

/** A file's text, which is all that an edit changes, with its undo history and its picture. */
export class OpenFile {
  readonly name: string;
  readonly view: EditorView;
  /** What the disk held when the text last agreed with it. */
  stored: string | null;
  /** What the disk holds, if that has changed under unsaved work. */
  conflict: string | null | undefined;
  text: string;
  /** The index of the selected node or state. */
  picked = 0;
  readonly #host: Host;
  readonly #comparison = new Compartment();
  #drawn: { text?: string; vocabularies?: object | undefined; picture: Picture; isBroken: boolean } = {
    picture: { sort: 'tree', trees: [] },
    isBroken: false,
  };

  constructor(name: string, stored: string | null, host: Host) {
    this.name = name;
    this.stored = stored;
    this.#host = host;
    this.text = editable(stored ?? '');
    const known = () => ({ vocabulary: host.analysis.vocabularies?.[this.picture.sort], places: host.places });
    const listener = EditorView.updateListener.of((update) => this.#hear(update));
    this.view = new EditorView({
      doc: this.text,
      extensions: [textExtensions(name, known), this.#comparison.of([]), listener],
      // In a shadow root, CodeMirror needs no inline style sheet, which the page's policy forbids.
      parent: document.createElement('div').attachShadow({ mode: 'open' }),
    });
  }

  get isSaved(): boolean {
    return this.text === editable(this.stored ?? '') && this.conflict === undefined;
  }

  toStore = (): string => storable(this.text, this.stored ?? '');

  /** That of the last text that was not broken. */
  get picture(): Picture {
    return this.#draw().picture;
  }

  get isBroken(): boolean {
    return this.#draw().isBroken;
  }

  /** Reads the text anew only if that or the vocabularies have changed. */
  #draw(): { picture: Picture; isBroken: boolean } {
    const [{ text }, { vocabularies }] = [this, this.#host.analysis];
    if (vocabularies && (this.#drawn.text !== text || this.#drawn.vocabularies !== vocabularies)) {
      const picture = orNothing(() => pictureOf(this.name, text, vocabularies));
      this.#drawn = { text, vocabularies, picture: picture ?? this.#drawn.picture, isBroken: !picture };
    }
    return this.#drawn;
  }

  /** The nodes or the states that `picked` counts. */
  get items(): readonly Pick<OutlineNode, 'spans'>[] {
    return this.picture.machine?.states ?? allNodes(this.picture.trees);
  }

  /** Each with the index of its node or state, or -1. */
  get problems(): (Diagnostic & { item: number })[] {
    const found: (Diagnostic & { item: number })[] = [];
    const items = this.isBroken ? [] : this.items;
    forEachDiagnostic(this.view.state, (diagnostic, from, to) =>
      found.push({ ...diagnostic, from, to, item: indexAt(items, from) }),
    );
    return found;
  }

  #hear({ docChanged, selectionSet, state, transactions }: ViewUpdate): void {
    if (docChanged) {
      this.text = state.doc.toString();
      this.#host.checkSoon();
    }
    if (!docChanged && !selectionSet) return;
    const isByPicture = transactions.some((transaction) => transaction.isUserEvent('picture'));
    const index = isByPicture || this.isBroken ? -1 : indexAt(this.items, state.selection.main.from);
    this.picked = index >= 0 ? index : Math.min(this.picked, Math.max(0, this.items.length - 1));
    this.#host.update(index >= 0 && !docChanged ? { tab: 'file' } : {});
  }

  /** Selects a node or a state, and its text. */
  pick(index: number): void {
    this.picked = index;
    const span = this.isBroken ? undefined : this.items[index]?.spans.at(-1);
    if (span) this.select(span);
    this.#host.update();
  }

  select({ from, to }: Span): void {
    const effects = EditorView.scrollIntoView(from, { yMargin: SCROLL_MARGIN });
    this.view.dispatch({ selection: { anchor: to, head: from }, effects, userEvent: 'picture' });
  }

  pickState(id: string): void {
    this.pick(Math.max(0, this.picture.machine?.states.findIndex((state) => state.id === id) ?? 0));
  }

  moveCursor(offset: number): void {
    this.view.dispatch({ selection: { anchor: offset }, scrollIntoView: true });
  }

  /**
   * Makes an edit by picture, as one step of the history. Tells whether it could. `seen` is the text that the edit was
   * chosen for, which the disk may have replaced while a dialog was open.
   */
  change(edit: (text: string) => string, seen = this.text): boolean {
    try {
      if (seen !== this.text) throw new Refusal('The file has changed meanwhile, so that edit was not made.');
      if (this.isBroken) throw new Refusal('Mend the text first. The picture is of an earlier one.');
      this.#replace(edit(this.text));
      this.#host.update({ notice: '' });
      return true;
    } catch (error) {
      const notice = error instanceof Refusal ? error.message : `That edit cannot be made by picture: ${error}`;
      this.#host.update({ notice });
      return false;
    }
  }

  #replace(text: string, effects: StateEffect<unknown>[] = []): void {
    const changes = changesBetween(this.text, text);
    this.view.dispatch({ changes, effects, userEvent: 'picture', annotations: isolateHistory.of('full') });
  }

  undo(): void {
    undo(this.view);
  }

  redo(): void {
    redo(this.view);
  }

  showProblems(problems: readonly Problem[]): void {
    const diagnostics = problems.map((problem): Diagnostic => {
      const { meant, ...mark } = marked(this.text, problem);
      const apply = (view: EditorView, from: number, to: number): void =>
        view.dispatch({ changes: { from, to, insert: meant } });
      return { ...mark, actions: meant === undefined ? [] : [{ name: `Use "${meant}"`, apply }] };
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  /** A file that has gone keeps its text, which is then unsaved. */
  noteDisk(text: string | null): void {
    if (text === this.stored && this.conflict === undefined) return;
    const agrees = text === null || text === this.stored || editable(text) === this.text;
    const isTaken = !agrees && this.isSaved;
    this.conflict = text;
    if (agrees || isTaken) this.settle(isTaken ? 'disk' : 'mine');
    else this.view.dispatch({ effects: this.#comparison.reconfigure(unifiedMergeView({ original: editable(text) })) });
  }

  /** Ends a conflict. Taking the disk's text can be undone. */
  settle(winner: 'mine' | 'disk'): void {
    this.stored = this.conflict ?? null;
    this.conflict = undefined;
    this.#replace(winner === 'disk' ? editable(this.stored ?? '') : this.text, [this.#comparison.reconfigure([])]);
    this.#host.update();
  }
}
