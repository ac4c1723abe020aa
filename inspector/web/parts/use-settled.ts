import { useEffect, useState } from 'react';

/** Milliseconds. It is longer than a double tap. */
const SETTLING = 700;

/** False for a moment after each change of `key`, so that the second half of a double tap presses nothing. */
export function useSettled(key: string | number): boolean {
  const [settled, setSettled] = useState(key);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(key), SETTLING);
    return () => clearTimeout(timer);
  }, [key]);
  return settled === key;
}
