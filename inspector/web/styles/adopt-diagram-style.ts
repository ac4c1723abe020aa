import { diagramStyle, PAPER } from '../../diagram/style.ts';

/** Gives the page the look of a diagram's file, in the theme's colours. */
export function adoptDiagramStyle(): void {
  const variables = Object.fromEntries(Object.keys(PAPER).map((name) => [name, `var(--${name})`])) as typeof PAPER;
  const diagrams = new CSSStyleSheet();
  // In a layer, so that the page's own rules for what is lit come first.
  diagrams.replaceSync(`@layer { ${diagramStyle(variables)} }`);
  document.adoptedStyleSheets = [diagrams];
}
