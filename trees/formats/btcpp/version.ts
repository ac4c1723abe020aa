import { nodesOf } from '../../blueprint.ts';
import { ONLY_IN_3, ONLY_IN_4, type Version } from './nodes/catalogue.ts';
import { CONDITION_SYNTAX } from './nodes/conditions.ts';
import { type Element, nameIn } from './xml.ts';

const LONG_FORMS = ['Action', 'Condition', 'Control', 'Decorator'];
const TYPES_OF_4 = new Set(ONLY_IN_4.map(({ name }) => name));
const TYPES_OF_3 = new Set(['SubTreePlus', ...ONLY_IN_3.map(({ name }) => name)]);
const ATTRIBUTES_OF_4 = new Set(['_autoremap', 'success_count', 'failure_count', ...Object.keys(CONDITION_SYNTAX)]);
const ATTRIBUTES_OF_3 = new Set(['__shared_blackboard', 'success_threshold', 'failure_threshold']);

/** `<Action ID="Type"/>`, as against `<Type/>`. */
export const isLongForm = ({ tag }: Element): boolean => LONG_FORMS.includes(tag);

export const typeOf = (element: Element): string | undefined =>
  isLongForm(element) ? nameIn(element, 'ID') : element.tag;

export const isEarlyParallel = (element: Element): boolean =>
  typeOf(element) === 'Parallel' && element.attributes.has('threshold');

export const isOnlyIn3 = (type: string): boolean => TYPES_OF_3.has(type);

/** The version that a file declares, or else that shows in what it uses. Version 4's marker is optional. */
export function versionOf(root: Element): Version | undefined {
  const declared = nameIn(root, 'BTCPP_format');
  if (declared !== undefined) return declared.startsWith('3') ? 3 : 4;
  const elements = root.children.filter(({ tag }) => tag === 'BehaviorTree').flatMap((tree) => nodesOf(tree));
  const uses = (types: Set<string>, attributes: Set<string>): boolean =>
    elements.some(
      (node) => types.has(typeOf(node) ?? '') || [...node.attributes.keys()].some((name) => attributes.has(name)),
    );
  if (uses(TYPES_OF_3, ATTRIBUTES_OF_3) || elements.some(isEarlyParallel)) return 3;
  const hasBraces = ({ tag, attributes }: Element): boolean =>
    tag === 'SubTree' && [...attributes.values()].some(({ value }) => value.trim().startsWith('{'));
  return uses(TYPES_OF_4, ATTRIBUTES_OF_4) || elements.some(hasBraces) ? 4 : undefined;
}
