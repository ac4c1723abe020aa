export const PAPER = {
  ground: '#ffffff',
  card: '#ffffff',
  group: '#64748b12',
  edge: '#c3cad6',
  line: '#8d98aa',
  text: '#1a2130',
  muted: '#5d687b',
  accent: '#2563eb',
  success: '#15803d',
  failure: '#dc2626',
};

/** How diagrams look at rest. Not every SVG viewer knows CSS variables, so a file gets the colours themselves. */
export const diagramStyle = (colour: Readonly<Record<keyof typeof PAPER, string>>): string => `
.diagram { font-family: Inter, Helvetica, Arial, sans-serif; text-rendering: geometricPrecision; }
.heading { font-size: 15px; font-weight: 600; fill: ${colour.text}; }
.name { font-size: 12.5px; font-weight: 600; fill: ${colour.text}; }
.note { font-size: 10.5px; fill: ${colour.muted}; }
.middle { text-anchor: middle; }
.card { fill: ${colour.card}; stroke: ${colour.edge}; }
.compound > .card, .parallel > .card, .control > .card, .decorator > .card { fill: ${colour.group}; }
.parallel > .card, .history > .card { stroke-dasharray: 5 3; }
.ring { fill: none; stroke: ${colour.success}; }
.failing > .ring { stroke: ${colour.failure}; }
.any > rect { fill: none; stroke: ${colour.line}; stroke-dasharray: 2 3; }
.initial, .tip { fill: ${colour.line}; }
.line, .branch { fill: none; stroke: ${colour.line}; stroke-width: 1.1; }
.tag { fill: ${colour.ground}; }
.play { fill: ${colour.accent}; }
.icon { fill: none; stroke: ${colour.muted}; stroke-width: 1.4; stroke-linecap: round; stroke-linejoin: round; }
.leaf > .icon, .machine > .icon, .tree > .icon { stroke: ${colour.accent}; }
`;
