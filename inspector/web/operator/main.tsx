import { createRoot } from 'react-dom/client';
import '../styles/theme.css';
import '../styles/map.css';
import '../styles/picking.css';
import './page.css';
import './pad.css';
import { Line } from './line.ts';
import { OperatorPage } from './page.tsx';

createRoot(document.getElementById('root') as HTMLElement).render(<OperatorPage line={new Line()} />);
