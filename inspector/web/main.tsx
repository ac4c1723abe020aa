import { createRoot } from 'react-dom/client';
import 'uplot/dist/uPlot.min.css';
import { diagramStyle, PAPER } from '../diagram/style.ts';
import { App } from './app.tsx';
import { connect } from './connection.ts';
import { Session } from './session.ts';
import './styles/theme.css';
import './styles/frame.css';
import './styles/robot.css';
import './styles/diagram.css';
import './styles/panels.css';
import './styles/story.css';
import './styles/timeline.css';

const variables = Object.fromEntries(Object.keys(PAPER).map((name) => [name, `var(--${name})`])) as typeof PAPER;
const diagrams = new CSSStyleSheet();
// In a layer, so that the page's own rules for what is lit come first.
diagrams.replaceSync(`@layer { ${diagramStyle(variables)} }`);
document.adoptedStyleSheets = [diagrams];

const session = new Session();
connect(session);
createRoot(document.getElementById('root') as HTMLElement).render(<App session={session} />);
