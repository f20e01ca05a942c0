export const all = <T extends HTMLElement = HTMLElement>(selector: string, root: ParentNode = document): T[] => [
  ...root.querySelectorAll<T>(selector),
];

/** The nearest comes first. */
export function ancestorsOf(element: Element, selector: string): HTMLElement[] {
  const parent = element.parentElement?.closest<HTMLElement>(selector);
  return parent ? [parent, ...ancestorsOf(parent, selector)] : [];
}
