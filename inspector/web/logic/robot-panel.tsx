import type { ReactNode } from 'react';
import type { RobotDescription } from '../../../core/contracts/description.ts';
import { firstLevels, type Level, levelsBelow } from '../../model/levels.ts';
import { toneOf } from '../format.ts';
import { Button } from '../parts/button.tsx';
import { Panel } from '../parts/panel.tsx';
import { useSession } from '../session.ts';
import { AddJob } from '../team/boards.tsx';
import { Details } from './details.tsx';
import { MachineView } from './machine-view.tsx';
import { PresencePill } from './presence-pill.tsx';
import { Actuators, Blackboard, Queues } from './robot-facts.tsx';
import { TreeView } from './tree-view.tsx';

/** One robot's logic, a level at a time. */
export function RobotPanel({ robot }: { robot: RobotDescription }): ReactNode {
  const session = useSession();
  const { description, source } = session.status;
  const { name } = robot;
  const { levels, item, opener } = session.spots.get(name) ?? { levels: firstLevels(description, robot) };
  const level = levels.at(-1);
  const caveat = session.status.caveats?.[name];
  const open = (inner: Level, by?: string): void => session.go(name, { levels: [...levels, inner], opener: by });
  const onPick = (picked: string | undefined): void => {
    const [inner] = level?.tree && picked ? levelsBelow(description, level, picked) : [];
    if (inner) open(inner, picked);
    else session.go(name, { levels, item: picked });
  };
  // The leaf that was clicked to get here stays picked, so that it can be forced or given a breakpoint.
  const [about, subject] = opener === undefined ? [level, item] : [levels.at(-2), opener];
  const view = { robot: name, path: level?.path ?? '', item, onPick };

  const heading = (
    <>
      <h2 className="robot-name">{name}</h2>
      <nav aria-label="Levels">
        {source !== 'actors' &&
          levels.map((outer, depth) => (
            <Button
              key={outer.path}
              className="quiet"
              aria-current={outer === level}
              onClick={() => session.go(name, { levels: levels.slice(0, depth + 1) })}
            >
              {depth === 0 ? 'tree' : (outer.machine ?? outer.tree).name}
            </Button>
          ))}
      </nav>
    </>
  );
  return (
    <Panel
      name={name}
      className={`robot ${toneOf(description, name)}`}
      heading={heading}
      tools={
        <>
          <PresencePill robot={name} />
          {description.robots.length > 1 ? (
            <Button icon="close" className="quiet" title={`Close ${name}`} onClick={() => session.toggle(name)} />
          ) : (
            <AddJob robot={name} />
          )}
        </>
      }
    >
      {typeof caveat === 'string' && <p className="caveat">{caveat}</p>}
      <div className="view" key={level?.path}>
        {level?.tree && <TreeView tree={level.tree} {...view} />}
        {level?.machine && <MachineView machine={level.machine} {...view} />}
        {!level && <p className="empty">It has nothing to do.</p>}
      </div>
      {about && subject !== undefined && (
        <Details
          robot={name}
          level={about}
          item={subject}
          below={about === level ? levelsBelow(description, about, subject) : []}
          onOpen={open}
          onClose={() => onPick(undefined)}
        />
      )}
      <div className="robot-facts" data-stale={session.staleSince(name) !== undefined}>
        <Queues robot={robot} />
        <Actuators robot={robot} />
        <Blackboard robot={robot} />
      </div>
    </Panel>
  );
}
