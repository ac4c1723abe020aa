import { createRoot } from 'react-dom/client';
import { adoptDiagramStyle } from '../../inspector/web/styles/adopt-diagram-style.ts';
import { App } from './app.tsx';
import { commitField, halfTypedField } from './parts/field.tsx';
import { Workspace } from './workspace.ts';
import '../../inspector/web/styles/theme.css';
import '../../inspector/web/styles/frame.css';
import '../../inspector/web/styles/robot.css';
import '../../inspector/web/styles/diagram.css';
import '../../inspector/web/styles/map.css';
import './editor.css';

adoptDiagramStyle();
const workspace = new Workspace();

window.addEventListener('beforeunload', (event) => {
  if (workspace.unsaved.length > 0 || halfTypedField()) event.preventDefault();
});

window.addEventListener('keydown', (event) => {
  if (event.defaultPrevented || !(event.ctrlKey || event.metaKey)) return;
  const key = event.key.toLowerCase();
  // A field that is being typed in has an undo of its own, and so has one in a dialog.
  const isTyping = halfTypedField() ?? document.querySelector('dialog[open]');
  if (key !== 's' && (!['z', 'y'].includes(key) || isTyping)) return;
  event.preventDefault();
  if (key !== 's') return key === 'y' || event.shiftKey ? workspace.current?.redo() : workspace.current?.undo();
  commitField();
  void workspace.save();
});

createRoot(document.getElementById('root') as HTMLElement).render(<App workspace={workspace} />);
