import type { ComponentProps, ReactNode } from 'react';

/** Each is drawn with a line, in a square of 16. */
const ICONS = {
  play: 'M4.5 3v10l8-5z',
  pause: 'M5.5 3.5v9M10.5 3.5v9',
  next: 'M3.5 3.5v9l6-4.5zM12.5 3.5v9',
  previous: 'M12.5 3.5v9l-6-4.5zM3.5 3.5v9',
  stop: 'M5.7 2.5h4.6l3.2 3.2v4.6l-3.2 3.2H5.7l-3.2-3.2V5.7z',
  flag: 'M4 13.5V3h8l-2 3 2 3H4',
  send: 'M13.5 2.5l-4 11-2.3-4.7L2.5 6.5zM13.5 2.5L7.2 8.8',
  grow: 'M9.5 3H13v3.5M6.5 13H3V9.5M13 3L9.5 6.5M3 13l3.5-3.5',
  shrink: 'M13 6.5H9.5V3M3 9.5h3.5V13M9.5 6.5L13 3M6.5 9.5L3 13',
  plus: 'M8 3.5v9M3.5 8h9',
  minus: 'M3.5 8h9',
  fit: 'M3 6V3h3M10 3h3v3M13 10v3h-3M6 13H3v-3',
  close: 'M4.5 4.5l7 7M11.5 4.5l-7 7',
  dot: 'M8 4.5a3.5 3.5 0 1 0 .01 0z',
  pin: 'M8 14s4.5-4.2 4.5-7.5a4.5 4.5 0 0 0-9 0C3.5 9.8 8 14 8 14zM8 5.2a1.3 1.3 0 1 0 .01 0z',
  group: 'M3 4.5h10M3 8h10M3 11.5h10',
};

/** One that has only an icon is named by its `title`. */
export function Button({
  icon,
  children,
  ...rest
}: ComponentProps<'button'> & { icon?: keyof typeof ICONS }): ReactNode {
  return (
    <button type="button" {...rest}>
      {icon && (
        <svg viewBox="0 0 16 16" aria-hidden="true" data-icon={icon}>
          <path d={ICONS[icon]} />
        </svg>
      )}
      {children}
    </button>
  );
}
