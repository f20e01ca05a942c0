// The fragment of the page's URL, as in `#4.15.02?q=goal&hide=pass,omit&required`. GitHub signs the query, so that is not ours.

export interface Filters {
  readonly search: string;
  /** The statuses and kinds of difference that are switched off. */
  readonly hidden: readonly string[];
  readonly requiredOnly: boolean;
}

export interface Address extends Filters {
  readonly target: string;
}

export function parseAddress(fragment: string): Address {
  const [path = '', query = ''] = fragment.replace(/^#/, '').split('?');
  // Unlike decodeURIComponent, this takes a malformed escape.
  const parameters = new URLSearchParams(`target=${path.replaceAll('+', '%2B')}&${query}`);
  return {
    target: parameters.get('target') ?? '',
    search: parameters.get('q') ?? '',
    hidden: parameters.get('hide')?.split(',') ?? [],
    requiredOnly: parameters.has('required'),
  };
}

export const fragmentFor = (target: string): string => `#${encodeURIComponent(target).replaceAll('%2F', '/')}`;

export function formatAddress({ target, search, hidden, requiredOnly }: Address): string {
  const query = [
    search && `q=${encodeURIComponent(search)}`,
    hidden.length > 0 && `hide=${hidden.map(encodeURIComponent).join(',')}`,
    requiredOnly && 'required',
  ].filter(Boolean);
  return fragmentFor(target) + (query.length > 0 ? `?${query.join('&')}` : '');
}
