/** `value`, kept within `most` of zero. */
export const limit = (value: number, most: number): number => Math.min(Math.max(value, -most), most);
